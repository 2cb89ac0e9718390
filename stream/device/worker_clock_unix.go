//go:build unix

package device

import (
	"time"

	"golang.org/x/sys/unix"
)

// monotonic reads a clock that all processes share, which Go's own monotonic readings are not.
func monotonic() time.Duration {
	var now unix.Timespec
	_ = unix.ClockGettime(unix.CLOCK_MONOTONIC, &now) // fails only for an unknown clock
	return time.Duration(now.Nano())
}
