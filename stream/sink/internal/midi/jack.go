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

// A jackOutput queues each message ahead of time, for JACK's own thread to place at its frame.
type jackOutput struct {
	frames frameClock

	cycles  C.uint32_t // the server's count, and when it last moved
	movedAt time.Time
}

func jackOutputs() []output {
	name := C.CString(clientName)
	defer C.free(unsafe.Pointer(name))
	if C.jackOpen(name) == 0 {
		return nil
	}
	return []output{&jackOutput{}}
}

func (*jackOutput) api() string { return "Jack" }

func (*jackOutput) ports() (names []string) {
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

func (*jackOutput) offer() error {
	name := C.CString(portName)
	defer C.free(unsafe.Pointer(name))
	if C.jackAddPort(name) == 0 {
		return errJACKRefused
	}
	return nil
}

func (o *jackOutput) connect(port string) error {
	name := C.CString(port)
	defer C.free(unsafe.Pointer(name))
	if o.offer() != nil || C.jackConnect(name) == 0 {
		return errJACKRefused
	}
	return nil
}

// notice is a period at the least, since a cycle's messages are all taken at its start.
func (*jackOutput) notice() (least, best time.Duration) {
	period := time.Duration(C.jackPeriod()) * time.Second / time.Duration(max(1, C.jackRate()))
	return period, period + wakeSlack
}

func (o *jackOutput) send(message []byte, at time.Time) error {
	frame := o.frames.place(at, time.Now(), uint32(C.jackNow()), float64(C.jackRate()))
	if C.jackQueue(C.uint32_t(frame), (*C.uint8_t)(&message[0]), C.int(len(message))) == 0 {
		return errors.New("JACK takes no more messages")
	}
	return nil
}

func (o *jackOutput) health(now time.Time) (stalled bool, err error) {
	switch {
	case C.jackServerIsGone() != 0:
		return false, errors.New("the JACK server is gone")
	case C.jackPortIsGone() != 0:
		return false, errPortGone
	}
	if cycles := C.jackCycles(); cycles != o.cycles || o.movedAt.IsZero() {
		o.cycles, o.movedAt = cycles, now
	}
	return now.Sub(o.movedAt) > stalledAfter, nil
}

func (*jackOutput) close() {
	if C.jackServerIsGone() == 0 {
		C.jackClose()
	}
}
