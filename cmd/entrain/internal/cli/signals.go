package cli

import (
	"context"
	"os"
	"os/signal"
	"syscall"
	"time"
)

// grace is how long a command has to tidy up after a signal. A driver or a disk can hang for ever,
// and the program promises to be gone in 2 s.
const grace = 1500 * time.Millisecond

// Interruptibly runs work with a context that Ctrl-C, SIGTERM or a hang-up cancels. If work has not
// returned soon after, it is left behind and the result is context.Canceled.
func Interruptibly(work func(context.Context) error) error {
	// A closed pipe is then an error from Write, so the recording is closed and the terminal restored.
	signal.Notify(make(chan os.Signal, 1), syscall.SIGPIPE)

	signals := []os.Signal{os.Interrupt, syscall.SIGTERM}
	if !signal.Ignored(syscall.SIGHUP) { // as it is under nohup
		signals = append(signals, syscall.SIGHUP)
	}
	ctx, stop := signal.NotifyContext(context.Background(), signals...)
	defer stop()

	done := make(chan error, 1)
	go func() { done <- work(ctx) }()
	select {
	case err := <-done:
		return err
	case <-ctx.Done():
	}
	select {
	case err := <-done:
		return err
	case <-time.After(grace):
		return ctx.Err()
	}
}
