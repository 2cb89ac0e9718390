package main

import (
	"bytes"
	"context"
	"errors"
	"os"
	"os/exec"
	"strings"
	"testing"
	"time"

	"github.com/entrain/entrain/stream/device"
)

// asProgram is the first argument that makes the test binary act as entrain itself.
const asProgram = "-as-entrain"

func TestMain(m *testing.M) {
	device.ServeIfWorker()
	if len(os.Args) > 1 && os.Args[1] == asProgram {
		os.Args = append([]string{"entrain"}, os.Args[2:]...)
		main()
	}
	os.Exit(m.Run())
}

// entrain returns the whole program as a process of its own, which is killed when the test ends
// or, should it hang, after two minutes.
func entrain(t testing.TB, args ...string) *exec.Cmd {
	t.Helper()
	self, err := os.Executable()
	if err != nil {
		t.Fatal(err)
	}
	ctx, cancel := context.WithTimeout(t.Context(), 2*time.Minute)
	t.Cleanup(cancel)
	return exec.CommandContext(ctx, self, append([]string{asProgram}, args...)...)
}

// An outcome is all that a finished command leaves behind.
type outcome struct {
	stdout, stderr string
	status         int
}

func finish(t testing.TB, cmd *exec.Cmd) outcome {
	t.Helper()
	var stdout, stderr bytes.Buffer
	cmd.Stdout, cmd.Stderr = &stdout, &stderr
	if err := cmd.Run(); err != nil && !errors.As(err, new(*exec.ExitError)) {
		t.Fatal(err)
	}
	return outcome{stdout.String(), stderr.String(), cmd.ProcessState.ExitCode()}
}

// refused checks for the status, no results, and one line on standard error with all the words.
func (o outcome) refused(t testing.TB, status int, words ...string) {
	t.Helper()
	if o.status != status || o.stdout != "" || strings.Count(o.stderr, "\n") != 1 {
		t.Errorf("got status %d, stdout %q, stderr %q; want status %d and one line on stderr", o.status, o.stdout, o.stderr, status)
	}
	for _, word := range words {
		if !strings.Contains(o.stderr, word) {
			t.Errorf("stderr %q lacks %q", o.stderr, word)
		}
	}
}
