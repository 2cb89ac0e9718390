//go:build unix

package cli

import (
	"errors"
	"os"
	"syscall"
	"time"
)

// dieBy ends the process as if it had not caught the signal.
func dieBy(signal syscall.Signal) {
	_ = syscall.Kill(os.Getpid(), signal)
	time.Sleep(200 * time.Millisecond) // another thread may be the one to receive it
	// The signal is ignored in a script's background job, and in a container's first process.
	os.Exit(128 + int(signal))
}

// IsClosedPipe reports whether err came of writing to a pipe whose reader has left.
func IsClosedPipe(err error) bool { return errors.Is(err, syscall.EPIPE) }

// ExpandWildcards returns paths as they are, since the shell has done it.
func ExpandWildcards(paths []string) []string { return paths }
