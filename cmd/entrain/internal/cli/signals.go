package cli

import (
	"context"
	"os"
	"os/signal"
	"sync/atomic"
	"syscall"
	"time"
)

// grace is how long a command has to tidy up after a signal. A driver or a disk can hang for ever,
// and the program promises to be gone in 2 s.
const grace = 1500 * time.Millisecond

// An interruption is the result of an analysis that a signal stopped.
type interruption struct{ signal syscall.Signal }

func (i interruption) Error() string { return "interrupted: " + i.signal.String() }
func (i interruption) Unwrap() error { return context.Canceled }

type endBySignalKey struct{}

// EndBySignal marks the running command as an analysis, which is unfinished if it is interrupted. Main
// then ends the process by the signal, so that a shell stops its loop and make deletes its target.
// An unmarked command is a live run, for which an interrupt is the normal end.
func EndBySignal(ctx context.Context) {
	if marked, ok := ctx.Value(endBySignalKey{}).(*atomic.Bool); ok {
		marked.Store(true)
	}
}

// Interruptibly runs work with a context that Ctrl-C, SIGTERM or a hang-up cancels. If work has not
// returned soon after, it is left running and the result is context.Canceled.
func Interruptibly(work func(context.Context) error) error {
	// A closed pipe is then an error from Write, so the recording is closed and the terminal restored.
	signal.Notify(make(chan os.Signal, 1), syscall.SIGPIPE)

	signals := make(chan os.Signal, 1)
	signal.Notify(signals, os.Interrupt, syscall.SIGTERM)
	if !signal.Ignored(syscall.SIGHUP) { // as it is under nohup
		signal.Notify(signals, syscall.SIGHUP)
	}
	defer signal.Stop(signals)

	var endBySignal atomic.Bool
	ctx, cancel := context.WithCancel(context.WithValue(context.Background(), endBySignalKey{}, &endBySignal))
	defer cancel()
	done := make(chan error, 1)
	go func() { done <- work(ctx) }()

	var err error
	var received os.Signal
	select {
	case err = <-done:
		// Ctrl-C also ends the program that feeds this one, so the work may finish first. Stop waits
		// for a signal that is being delivered.
		signal.Stop(signals)
		if len(signals) == 0 {
			return err
		}
		received = <-signals
	case received = <-signals:
		cancel()
		select {
		case err = <-done:
		case <-time.After(grace):
			err = ctx.Err()
		}
	}
	if number, ok := received.(syscall.Signal); ok && endBySignal.Load() {
		return interruption{number}
	}
	return err
}
