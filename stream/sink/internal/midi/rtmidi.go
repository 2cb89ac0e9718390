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

// An rtMidiOutput sends each message at once.
//
// Failures are told by the ok field alone: RtMidi 5 leaves msg pointing at freed memory.
type rtMidiOutput struct {
	c       C.RtMidiOutPtr
	backEnd C.enum_RtMidiApi
}

// rtMidiOutputs leaves JACK out, since RtMidi puts every message at the start of a cycle there.
func rtMidiOutputs() (outputs []output) {
	var apis [16]C.enum_RtMidiApi
	count := C.rtmidi_get_compiled_api(&apis[0], C.uint(len(apis)))
	name := C.CString(clientName)
	defer C.free(unsafe.Pointer(name))
	for _, api := range apis[:count] {
		if api == C.RTMIDI_API_RTMIDI_DUMMY || api == C.RTMIDI_API_UNIX_JACK {
			continue
		}
		if c := C.rtmidi_out_create(api, name); c.ok {
			outputs = append(outputs, &rtMidiOutput{c: c, backEnd: api})
		}
	}
	return outputs
}

func (o *rtMidiOutput) api() string { return C.GoString(C.rtmidi_api_display_name(o.backEnd)) }

func (o *rtMidiOutput) ports() []string {
	names := make([]string, C.rtmidi_get_port_count(o.c))
	for i := range names {
		var name [1024]C.char
		size := C.int(len(name))
		if C.rtmidi_get_port_name(o.c, C.uint(i), &name[0], &size) > 0 {
			names[i] = C.GoString(&name[0])
		}
	}
	return names
}

func (o *rtMidiOutput) connect(port string) error {
	number := slices.Index(o.ports(), port)
	if number < 0 {
		return errPortGone
	}
	return o.open(portName, func(name *C.char) { C.rtmidi_open_port(o.c, C.uint(number), name) })
}

func (o *rtMidiOutput) offer() error {
	name := portName
	if o.backEnd == C.RTMIDI_API_MACOSX_CORE { // which shows a port's name without its client's
		name = clientName + " " + portName
	}
	return o.open(name, func(name *C.char) { C.rtmidi_open_virtual_port(o.c, name) })
}

func (o *rtMidiOutput) open(name string, open func(*C.char)) error {
	cName := C.CString(name)
	defer C.free(unsafe.Pointer(cName))
	if open(cName); !o.c.ok {
		return errors.New(o.api() + " refused the port; another program may be holding it")
	}
	return nil
}

func (*rtMidiOutput) notice() (least, best time.Duration) { return 0, 0 }

func (o *rtMidiOutput) send(message []byte, _ time.Time) error {
	if C.rtmidi_out_send_message(o.c, (*C.uchar)(&message[0]), C.int(len(message))) < 0 {
		return errors.New(o.api() + " refused a message")
	}
	return nil
}

func (*rtMidiOutput) health(time.Time) (stalled bool, err error) { return false, nil }

func (o *rtMidiOutput) close() {
	C.rtmidi_close_port(o.c)
	C.rtmidi_out_free(o.c)
}
