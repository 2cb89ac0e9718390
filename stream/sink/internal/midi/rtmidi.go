package midi

/*
#cgo pkg-config: rtmidi
#cgo linux LDFLAGS: -ldl
#include <stdlib.h>
#include <rtmidi_c.h>

int watchJACK(void);
void unwatchJACK(void);
int jackIsGone(void);
unsigned jackFrames(void);
*/
import "C"

import (
	"errors"
	"time"
	"unsafe"
)

// clientName is what patchbays call us.
const clientName = "entrain"

// stalledAfter is longer than the longest JACK period.
const stalledAfter = 250 * time.Millisecond

// An output is RtMidi's sender on one back end. It is not safe for concurrent use.
//
// Failures are told by the ok field alone: RtMidi 5 leaves msg pointing at freed memory.
type output struct {
	c      C.RtMidiOutPtr
	api    string
	isJACK bool

	frames  C.uint // JACK's count, and when it last moved
	movedAt time.Time
}

// workingOutputs returns an output for each back end that works on this machine.
func workingOutputs() []*output {
	var apis [16]C.enum_RtMidiApi
	count := C.rtmidi_get_compiled_api(&apis[0], C.uint(len(apis)))
	name := C.CString(clientName)
	defer C.free(unsafe.Pointer(name))

	var outputs []*output
	for _, api := range apis[:count] {
		isJACK := api == C.RTMIDI_API_UNIX_JACK
		if api == C.RTMIDI_API_RTMIDI_DUMMY || isJACK && C.watchJACK() == 0 {
			continue
		}
		if c := C.rtmidi_out_create(api, name); c.ok {
			outputs = append(outputs, &output{c: c, api: C.GoString(C.rtmidi_api_display_name(api)), isJACK: isJACK})
		}
	}
	return outputs
}

// ports returns the names of the ports that can be sent to, by their numbers.
func (o *output) ports() []string {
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

// open connects to a port by its number or, given -1, offers a port for others to connect to.
func (o *output) open(number int) error {
	name := C.CString("clock")
	defer C.free(unsafe.Pointer(name))
	if number < 0 {
		C.rtmidi_open_virtual_port(o.c, name)
	} else {
		C.rtmidi_open_port(o.c, C.uint(number), name)
	}
	if !o.c.ok {
		return errors.New(o.api + " refused the port; another program may be holding it")
	}
	return nil
}

// serverGone reports whether the back end's server has died. RtMidi does not notice, and would
// spin for ever once its buffer was full.
func (o *output) serverGone() bool { return o.isJACK && C.jackIsGone() != 0 }

// serverStalled reports whether the back end's server has stopped taking messages. RtMidi would keep
// them, and let them go in a burst.
func (o *output) serverStalled(now time.Time) bool {
	if !o.isJACK {
		return false
	}
	if frames := C.jackFrames(); frames != o.frames || o.movedAt.IsZero() {
		o.frames, o.movedAt = frames, now
	}
	return now.Sub(o.movedAt) > stalledAfter
}

func (o *output) send(status byte) error {
	message := C.uchar(status)
	if C.rtmidi_out_send_message(o.c, &message, 1) < 0 {
		return errors.New(o.api + " refused a message")
	}
	return nil
}

// close waits for the last messages to leave.
func (o *output) close() {
	if o.serverGone() {
		return
	}
	C.rtmidi_close_port(o.c)
	C.rtmidi_out_free(o.c)
	if o.isJACK {
		C.unwatchJACK()
	}
}
