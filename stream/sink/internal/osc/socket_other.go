//go:build !windows

package osc

import (
	"net"
	"syscall"
)

const errRefused = syscall.ECONNREFUSED

func reportRefusals(*net.UDPConn) {}
