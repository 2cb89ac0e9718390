//go:build !windows

package printer

import "syscall"

var brokenPipeErrors = []error{syscall.EPIPE, syscall.ECONNRESET}
