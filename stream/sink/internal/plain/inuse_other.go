//go:build !windows

package plain

import "syscall"

const errPortInUse = syscall.EADDRINUSE
