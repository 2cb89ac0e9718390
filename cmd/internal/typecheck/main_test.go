package main

import (
	"os"
	"strings"
	"testing"
)

func TestFindsWhatOnlyAnotherSystemLacks(t *testing.T) {
	t.Chdir(t.TempDir())
	for name, text := range map[string]string{
		"go.mod":        "module sample\ngo 1.26\n",
		"bound.go":      "package sample\n// int one(void);\nimport \"C\"\nimport \"syscall\"\nfunc F() int { return int(C.one()) + syscall.Gettid() }",
		"bound_test.go": "package sample\nimport \"syscall\"\nvar _ = syscall.SysProcAttr{Pdeathsig: 9}",
	} {
		if err := os.WriteFile(name, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	if err := check("linux/arm64", []string{"."}); err != nil {
		t.Errorf("for Linux: %v", err)
	}
	err := check("darwin/arm64", []string{"."})
	for _, name := range []string{"Gettid", "Pdeathsig"} {
		if err == nil || strings.Count(err.Error(), name) != 1 {
			t.Errorf("for macOS, want %s reported once, got: %v", name, err)
		}
	}
}
