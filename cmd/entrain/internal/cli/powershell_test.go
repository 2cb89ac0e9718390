package cli

import (
	"strings"
	"testing"
)

func TestOnlyWindowsPowerShellsPipesGetAWarning(t *testing.T) {
	for _, c := range []struct {
		parent  string
		in, out bool
		says    string
	}{
		{"PowerShell.exe", true, true, "damages audio"},
		{"powershell.exe", false, true, "nothing until entrain has ended"},
		{"powershell.exe", false, false, ""},
		{"pwsh.exe", true, true, ""},
		{"cmd.exe", true, true, ""},
	} {
		if got := shellPipeWarning(c.parent, c.in, c.out); !strings.Contains(got, c.says) || (got == "") != (c.says == "") {
			t.Errorf("%+v: got %q", c, got)
		}
	}
}
