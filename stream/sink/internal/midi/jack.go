//go:build unix

package midi

/*
#cgo linux LDFLAGS: -ldl
#include <stdlib.h>
#include "jack.h"
*/
import "C"

import (
	"errors"
	"time"
	"unsafe"
)

const (
	// stalledAfter is longer than the longest JACK period.
	stalledAfter = 250 * time.Millisecond
	// wakeSlack is how late a busy machine may wake the clock without moving a tick.
	wakeSlack = 50 * time.Millisecond
)

var errJACKRefused = errors.New("JACK refused the port")

// A jackDriver passes messages to and from JACK's own thread, each with its frame.
type jackDriver struct {
	direction direction
	frames    frameClock

	cycles  C.uint32_t // the server's count, and when it last moved
	movedAt time.Time
}

func jackDrivers(d direction) []driver {
	name := C.CString(clientName)
	defer C.free(unsafe.Pointer(name))
	if C.jackOpen(name, d == incoming) == 0 {
		return nil
	}
	return []driver{&jackDriver{direction: d}}
}

func (*jackDriver) api() string { return "Jack" }

func (*jackDriver) ports() (names []string) {
	list := C.jackPorts()
	if list == nil {
		return nil
	}
	defer C.jackFree(list)
	for name := list; *name != nil; name = (**C.char)(unsafe.Add(unsafe.Pointer(name), unsafe.Sizeof(*name))) {
		names = append(names, C.GoString(*name))
	}
	return names
}

func (j *jackDriver) offer() error {
	name := C.CString(j.direction.ownPort())
	defer C.free(unsafe.Pointer(name))
	if C.jackAddPort(name) == 0 {
		return errJACKRefused
	}
	return nil
}

func (j *jackDriver) connect(port string) error {
	name := C.CString(port)
	defer C.free(unsafe.Pointer(name))
	if j.offer() != nil || C.jackConnect(name) == 0 {
		return errJACKRefused
	}
	return nil
}

// notice is a period at the least, since a cycle's messages are all taken at its start.
func (*jackDriver) notice() (least, best time.Duration) {
	period := time.Duration(C.jackPeriod()) * time.Second / time.Duration(max(1, C.jackRate()))
	return period, period + wakeSlack
}

func (j *jackDriver) send(message []byte, at time.Time) error {
	frame := j.frames.place(at, time.Now(), uint32(C.jackNow()), float64(C.jackRate()))
	if C.jackQueue(C.uint32_t(frame), (*C.uint8_t)(&message[0]), C.int(len(message))) == 0 {
		return errors.New("JACK takes no more messages")
	}
	return nil
}

// receive counts back a period, since a cycle brings what was played during the one before.
func (j *jackDriver) receive(dst []received) []received {
	var frame C.uint32_t
	var bytes [3]byte
	for C.jackTake(&frame, (*C.uint8_t)(&bytes[0])) != 0 {
		age := time.Duration(int32(C.jackNow()-frame+C.jackPeriod())) * time.Second / time.Duration(max(1, C.jackRate()))
		dst = append(dst, received{Bytes: bytes, At: time.Now().Add(-age)})
	}
	return dst
}

func (j *jackDriver) health(now time.Time) (stalled bool, err error) {
	switch {
	case C.jackServerIsGone() != 0:
		return false, errors.New("the JACK server is gone")
	case C.jackPortIsGone() != 0:
		return false, errPortGone
	}
	if cycles := C.jackCycles(); cycles != j.cycles || j.movedAt.IsZero() {
		j.cycles, j.movedAt = cycles, now
	}
	return now.Sub(j.movedAt) > stalledAfter, nil
}

func (*jackDriver) close() {
	if C.jackServerIsGone() == 0 {
		C.jackClose()
	}
}
