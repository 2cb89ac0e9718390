// Package cli holds what every command shares: exit codes, the log, signals, and the guards that
// keep users' files and terminals from harm.
package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
)

// The exit statuses.
const (
	exitDone   = 0
	exitFailed = 1
	exitUsage  = 2
)

type usageError struct{ error }

func (e usageError) Unwrap() error { return e.error }

// Usagef is fmt.Errorf for a mistake on the command line, which exits with status 2.
func Usagef(format string, args ...any) error {
	return usageError{fmt.Errorf(format, args...)}
}

// Report writes err, if it is a failure, as one line, and returns the exit status.
func Report(stderr io.Writer, err error) int {
	if err == nil || errors.Is(err, context.Canceled) {
		return exitDone
	}
	_, _ = fmt.Fprintln(stderr, "entrain:", Printable(err.Error())) // there is nowhere else to say it
	if errors.As(err, new(usageError)) {
		return exitUsage
	}
	return exitFailed
}
