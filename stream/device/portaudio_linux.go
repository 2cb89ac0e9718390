package device

/*
#cgo pkg-config: portaudio-2.0
#cgo LDFLAGS: -lasound
#include <alsa/asoundlib.h>
#include <pa_linux_alsa.h>

// Weak, since PortAudio may be built without JACK.
PaError PaJack_SetClientName(const char *name) __attribute__((weak));

static void name_jack_client(void) {
	if (PaJack_SetClientName) PaJack_SetClientName("entrain-input");
}

// PortAudio tries every device of ALSA's configuration. This one is an output only, and to try it
// loads FFmpeg's codecs, which takes 16 MB and most of the time to start.
static void hide_ac3_encoder(void) {
	snd_config_t *pcm;
	if (snd_config_update() >= 0 && snd_config_search(snd_config, "pcm.a52", &pcm) >= 0) snd_config_delete(pcm);
}
*/
import "C"

import (
	"fmt"
	"runtime"
	"time"

	"github.com/gordonklaus/portaudio"

	"github.com/entrain/entrain/stream"
)

// alsaPeriods is how many blocks ALSA keeps for a busy machine before it loses audio. PortAudio's own is four.
const alsaPeriods = 8

// prepareBuffer sets the worker up for a device, and returns the latency and the frames of a callback to ask for.
func prepareBuffer(device *portaudio.DeviceInfo, format stream.Format) (latency time.Duration, frames int) {
	if device.HostApi.Name != "ALSA" {
		return device.DefaultLowInputLatency, blockFrames(format)
	}
	C.PaAlsa_SetNumPeriods(alsaPeriods)
	// With a processor to spare, Go's monitor thread polls for milliseconds after every callback. With
	// one, a callback may wait its turn, which so long a buffer can afford and JACK's could not.
	runtime.GOMAXPROCS(1)
	// With blocks of a fixed length, the end of each of a server's deliveries would wait for the next,
	// and its time of arrival would say little about when it sounded.
	return alsaPeriods * blockLength, portaudio.FramesPerBufferUnspecified
}

// startPortAudio returns the name of a host API whose devices are not real, if there is one.
func startPortAudio() (hidden string, err error) {
	C.name_jack_client() // as patch bays show it
	start := func() error {
		C.hide_ac3_encoder()
		return portaudio.Initialize()
	}
	if err = start(); err == nil {
		return "", nil
	}
	if withEmptyPulseServer(start) != nil {
		return "", fmt.Errorf("%w; if it is built for PulseAudio, start PulseAudio or pipewire-pulse", err)
	}
	return pulseAudio, nil
}
