package device

import (
	"sync"
	"syscall"
	"time"
	"unsafe"

	"golang.org/x/sys/windows"
)

// monotonic reads a clock that all processes share, which Go's own monotonic readings are not.
func monotonic() time.Duration {
	read, perSecond := performanceCounter()
	var count int64
	_, _, _ = syscall.SyscallN(read, uintptr(unsafe.Pointer(&count))) // it cannot fail
	return time.Duration(count/perSecond)*time.Second + time.Duration(count%perSecond*int64(time.Second)/perSecond)
}

var performanceCounter = sync.OnceValues(func() (read uintptr, perSecond int64) {
	// Go's clock moves with the system's timer, by default in steps of 15.6 ms.
	_ = windows.TimeBeginPeriod(1)
	kernel := windows.NewLazySystemDLL("kernel32.dll")
	_, _, _ = kernel.NewProc("QueryPerformanceFrequency").Call(uintptr(unsafe.Pointer(&perSecond))) // it cannot fail
	return kernel.NewProc("QueryPerformanceCounter").Addr(), perSecond
})
