package tracker_test

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

// TestAnotherModuleBuildsWithoutCgo builds testdata/embedder as a module of its own.
func TestAnotherModuleBuildsWithoutCgo(t *testing.T) {
	const module = "github.com/entrain/entrain"
	checkout, err := filepath.Abs("..")
	if err != nil {
		t.Fatal(err)
	}
	dir := t.TempDir()
	if err := os.CopyFS(dir, os.DirFS("testdata/embedder")); err != nil {
		t.Fatal(err)
	}
	sums, err := os.ReadFile("../go.sum")
	if err != nil {
		t.Fatal(err)
	}
	if err := os.WriteFile(filepath.Join(dir, "go.sum"), sums, 0o644); err != nil {
		t.Fatal(err)
	}
	goThere := func(t *testing.T, env []string, args ...string) string {
		t.Helper()
		var stderr strings.Builder
		cmd := exec.CommandContext(t.Context(), "go", args...)
		cmd.Dir, cmd.Stderr = dir, &stderr
		cmd.Env = append(append(os.Environ(), "CGO_ENABLED=0", "GOWORK=off", "GOFLAGS=-mod=mod -buildvcs=false"), env...)
		stdout, err := cmd.Output()
		if err != nil {
			t.Fatalf("go %s: %v\n%s", strings.Join(args, " "), err, &stderr)
		}
		return strings.TrimSpace(string(stdout))
	}
	goThere(t, nil, "mod", "init", "embedder")
	goThere(t, nil, "mod", "edit", "-require="+module+"@v0.0.0", "-replace="+module+"="+checkout)

	if got := goThere(t, nil, "run", "."); got != "120 BPM" {
		t.Errorf("the program printed %q, want 120 BPM", got)
	}
	for _, target := range []string{"linux/arm64", "js/wasm"} {
		t.Run(target, func(t *testing.T) {
			system, processor, _ := strings.Cut(target, "/")
			goThere(t, []string{"GOOS=" + system, "GOARCH=" + processor}, "build", "-o", os.DevNull, ".")
		})
	}
}
