package cli

import (
	"errors"
	"os"
	"syscall"

	"golang.org/x/sys/windows"
)

// dieBy ends the process with the status of one that did not catch Ctrl-C.
func dieBy(syscall.Signal) {
	status := windows.STATUS_CONTROL_C_EXIT
	os.Exit(int(int32(status)))
}

// IsClosedPipe reports whether err came of writing to a pipe whose reader has left.
func IsClosedPipe(err error) bool {
	return errors.Is(err, windows.ERROR_NO_DATA) || errors.Is(err, windows.ERROR_BROKEN_PIPE) ||
		errors.Is(err, windows.ERROR_PIPE_NOT_CONNECTED)
}

// ExpandWildcards replaces a path such as *.mp3 by the files that match it, which neither cmd nor
// PowerShell does for a program.
func ExpandWildcards(paths []string) []string { return expandWildcards(paths) }
