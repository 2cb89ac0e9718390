//go:build unix

package cli

import (
	"context"
	"errors"
	"os"
	"os/exec"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"
)

const workVariable = "ENTRAIN_TEST_WORK"

func terminated(ctx context.Context) error {
	if err := syscall.Kill(os.Getpid(), syscall.SIGTERM); err != nil {
		return err
	}
	<-ctx.Done()
	return ctx.Err()
}

func hung(ctx context.Context) error {
	_ = terminated(ctx)
	time.Sleep(time.Hour)
	return nil
}

var endings = map[string]struct {
	work       func(context.Context) error
	want, says string
}{
	"live":          {terminated, "exit status 0", ""},
	"live, hung":    {hung, "exit status 0", ""},
	"analysis":      {func(ctx context.Context) error { EndBySignal(ctx); return terminated(ctx) }, "signal: terminated", ""},
	"hung analysis": {func(ctx context.Context) error { EndBySignal(ctx); return hung(ctx) }, "signal: terminated", ""},
	"wrong usage":   {func(context.Context) error { return Usagef("no") }, "exit status 2", "entrain: no"},
	"panic": {func(context.Context) error {
		go panic("in a goroutine")
		select {}
	}, "signal: abort", "panic: in a goroutine"},
	"fatal error": {func(context.Context) error { new(sync.Mutex).Unlock(); return nil }, "signal: abort", "sync.fatal"},
	// This is how C's abort arrives, and the runtime ends a fault in C by the same path.
	"abort": {func(context.Context) error {
		_ = syscall.Kill(os.Getpid(), syscall.SIGABRT)
		select {}
	}, "signal: abort", "SIGABRT"},
}

func TestHowTheProcessEnds(t *testing.T) {
	if name := os.Getenv(workVariable); name != "" {
		if err := errors.Join(syscall.Setrlimit(syscall.RLIMIT_CORE, &syscall.Rlimit{}), MuffleLibraries()); err != nil {
			t.Fatal(err)
		}
		Main(endings[name].work)
	}
	for name, ending := range endings {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			cmd := exec.CommandContext(t.Context(), os.Args[0], "-test.run=^TestHowTheProcessEnds$")
			cmd.Env = append(os.Environ(), workVariable+"="+name)
			said, _ := cmd.CombinedOutput()
			if got := cmd.ProcessState.String(); !strings.HasPrefix(got, ending.want) || !strings.Contains(string(said), ending.says) {
				t.Errorf("got %s, want %s; it said %.300s", got, ending.want, said)
			}
		})
	}
}
