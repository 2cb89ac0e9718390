package cli

import (
	"context"
	"errors"
	"os"
	"runtime/debug"
)

// Main runs a program's work, reports its error, and ends the process.
func Main(work func(context.Context) error) {
	// Go exits with status 2 after a panic, a fatal error or a fault in C. Here that status means
	// wrong usage, which a service manager does not restart, so a crash ends by SIGABRT instead.
	debug.SetTraceback("crash")

	err := Interruptibly(work)
	if stopped, ok := errors.AsType[interruption](err); ok {
		dieBy(stopped.signal)
	}
	os.Exit(Report(os.Stderr, err))
}
