//go:build !windows

package terminal

const keyboardPath = "/dev/tty"
