//go:build unix

package cli

import (
	"fmt"
	"os"
	"runtime/debug"

	"golang.org/x/sys/unix"
)

// MuffleLibraries hides what C libraries print by themselves: ALSA's and JACK's start-up chatter,
// and the MP3 decoder's notes. They write to descriptor 2, from any thread and at any time, so that
// is pointed at the null device for good, while os.Stderr and crash reports move to a copy of it.
func MuffleLibraries() error {
	null, err := os.OpenFile(os.DevNull, os.O_WRONLY, 0)
	if err != nil {
		return err
	}
	defer func() { _ = null.Close() }()

	fd, err := unix.FcntlInt(uintptr(unix.Stderr), unix.F_DUPFD_CLOEXEC, unix.Stderr+1)
	if err != nil {
		return fmt.Errorf("copying standard error: %w", err)
	}
	originalStderr, os.Stderr = os.Stderr, os.NewFile(uintptr(fd), os.Stderr.Name())
	if err := debug.SetCrashOutput(os.Stderr, debug.CrashOptions{}); err != nil {
		return err
	}
	return unix.Dup2(int(null.Fd()), int(originalStderr.Fd()))
}

// originalStderr is kept from the garbage collector, which would close descriptor 2.
var originalStderr *os.File
