package midi

/*
#cgo pkg-config: rtmidi
#include <stdlib.h>
#include <rtmidi_c.h>

// The C header has no version number. This function took its present form in 5.0.
_Static_assert(__builtin_types_compatible_p(__typeof__(rtmidi_get_port_name), int(RtMidiPtr, unsigned int, char *, int *)),
	"Entrain needs RtMidi 5.0 or later, and this one is older: see docs/install.md");
*/
import "C"

import (
	"errors"
	"slices"
	"time"
	"unsafe"
)

// queueLength is how many messages may wait in RtMidi to be received.
const queueLength = 1024

// An rtMidiDriver sends each message at once.
//
// Failures are told by the ok field alone: RtMidi 5 leaves msg pointing at freed memory.
type rtMidiDriver struct {
	c         C.RtMidiPtr
	backEnd   C.enum_RtMidiApi
	direction direction

	lookedAt, lastAt time.Time // of the last call of receive, and of the last message
}

// rtMidiDrivers leaves JACK out, since RtMidi puts every message at the start of a cycle there.
func rtMidiDrivers(d direction) []driver {
	return rtMidiDriversOf(d, func(api string) bool { return api != "dummy" && api != "jack" })
}

func rtMidiDriversOf(d direction, wanted func(api string) bool) (drivers []driver) {
	var apis [16]C.enum_RtMidiApi
	count := C.rtmidi_get_compiled_api(&apis[0], C.uint(len(apis)))
	name := C.CString(clientName)
	defer C.free(unsafe.Pointer(name))
	for _, api := range apis[:count] {
		if !wanted(C.GoString(C.rtmidi_api_name(api))) {
			continue
		}
		r := &rtMidiDriver{backEnd: api, direction: d, lookedAt: time.Now()}
		if d == incoming {
			r.c = C.RtMidiPtr(C.rtmidi_in_create(api, name, queueLength)) // it ignores clock and system exclusive
		} else {
			r.c = C.RtMidiPtr(C.rtmidi_out_create(api, name))
		}
		if r.c.ok {
			drivers = append(drivers, r)
		}
	}
	return drivers
}

func (r *rtMidiDriver) api() string { return C.GoString(C.rtmidi_api_display_name(r.backEnd)) }

func (r *rtMidiDriver) ports() []string {
	names := make([]string, C.rtmidi_get_port_count(r.c))
	for i := range names {
		var name [1024]C.char
		size := C.int(len(name))
		if C.rtmidi_get_port_name(r.c, C.uint(i), &name[0], &size) > 0 {
			names[i] = C.GoString(&name[0])
		}
	}
	return names
}

func (r *rtMidiDriver) connect(port string) error {
	number := slices.Index(r.ports(), port)
	if number < 0 {
		return errPortGone
	}
	return r.open(r.direction.ownPort(), func(name *C.char) { C.rtmidi_open_port(r.c, C.uint(number), name) })
}

func (r *rtMidiDriver) offer() error {
	name := r.direction.ownPort()
	if r.backEnd == C.RTMIDI_API_MACOSX_CORE { // which shows a port's name without its client's
		name = clientName + " " + name
	}
	return r.open(name, func(name *C.char) { C.rtmidi_open_virtual_port(r.c, name) })
}

func (r *rtMidiDriver) open(name string, open func(*C.char)) error {
	cName := C.CString(name)
	defer C.free(unsafe.Pointer(cName))
	if open(cName); !r.c.ok {
		return errors.New(r.api() + " refused the port; another program may be holding it")
	}
	return nil
}

func (*rtMidiDriver) notice() (least, best time.Duration) { return 0, 0 }

func (r *rtMidiDriver) send(message []byte, _ time.Time) error {
	if C.rtmidi_out_send_message(r.c, (*C.uchar)(&message[0]), C.int(len(message))) < 0 {
		return errors.New(r.api() + " refused a message")
	}
	return nil
}

// receive dates each message by the system's own time since the one before. That clock drifts from ours,
// so the result is kept between the last call and this one.
func (r *rtMidiDriver) receive(dst []received) []received {
	for {
		var m received
		var bytes [3]byte // on its own, since C may not be given memory that holds a Go pointer
		size, now := C.size_t(len(bytes)), time.Now()
		seconds := C.rtmidi_in_get_message(r.c, (*C.uchar)(&bytes[0]), &size)
		if size == 0 || !r.c.ok {
			r.lookedAt = now
			return dst
		}
		if m.At = r.lastAt.Add(time.Duration(float64(seconds) * float64(time.Second))); m.At.After(now) {
			m.At = now
		}
		m.Bytes, m.At = bytes, latest(m.At, r.lookedAt)
		r.lastAt, dst = m.At, append(dst, m)
	}
}

func (*rtMidiDriver) health(time.Time) (stalled bool, err error) { return false, nil }

func (r *rtMidiDriver) close() {
	C.rtmidi_close_port(r.c)
	if r.direction == incoming {
		C.rtmidi_in_free(r.c)
	} else {
		C.rtmidi_out_free(r.c)
	}
}
