package osc

import (
	"net"
	"unsafe"

	"golang.org/x/sys/windows"
)

const errRefused = windows.WSAECONNRESET

// reportRefusals turns the reports of ICMP's "port unreachable" back on, which Go turns off. If that
// fails, a dead receiver looks well, and nothing else is lost.
func reportRefusals(conn *net.UDPConn) {
	raw, err := conn.SyscallConn()
	if err != nil {
		return
	}
	_ = raw.Control(func(fd uintptr) {
		on, returned := uint32(1), uint32(0)
		_ = windows.WSAIoctl(windows.Handle(fd), windows.SIO_UDP_CONNRESET,
			(*byte)(unsafe.Pointer(&on)), uint32(unsafe.Sizeof(on)), nil, 0, &returned, nil, 0)
	})
}
