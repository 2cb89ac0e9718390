package device

/*
#cgo pkg-config: portaudio-2.0
#include <pa_linux_alsa.h>

// Weak, since PortAudio may be built without JACK.
PaError PaJack_SetClientName(const char *name) __attribute__((weak));

static void name_jack_client(void) {
	if (PaJack_SetClientName) PaJack_SetClientName("entrain-input");
}
*/
import "C"

import (
	"runtime"
	"time"

	"github.com/gordonklaus/portaudio"
)

// ALSA delivers a period at a time, and loses audio when the whole buffer is full. PortAudio's four
// periods would make us choose between late beats and losses on a busy machine, so ask for many.
const (
	alsaPeriod  = 5 * time.Millisecond
	alsaPeriods = 32
)

// prepareBuffer sets the worker up for a device, and returns the latency to ask for.
func prepareBuffer(device *portaudio.DeviceInfo) time.Duration {
	if device.HostApi.Name != "ALSA" {
		return device.DefaultLowInputLatency
	}
	C.PaAlsa_SetNumPeriods(alsaPeriods)
	// With a processor to spare, Go's monitor thread polls for milliseconds after every callback. With
	// one, a callback may wait its turn, which so long a buffer can afford and JACK's could not.
	runtime.GOMAXPROCS(1)
	return alsaPeriods * alsaPeriod
}

// nameJACKClient sets the name that patch bays show.
func nameJACKClient() { C.name_jack_client() }
