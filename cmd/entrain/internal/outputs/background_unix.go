//go:build unix

package outputs

import (
	"os"

	"golang.org/x/sys/unix"
)

// inBackground reports whether the terminal belongs to another job, as after "entrain listen &".
// Reading its keys would then stop the whole program.
func inBackground(terminal *os.File) bool {
	foreground, err := unix.IoctlGetInt(int(terminal.Fd()), unix.TIOCGPGRP)
	own, _ := unix.Getpgid(0) // it cannot fail for the caller itself
	return err == nil && foreground != own
}
