//go:build !linux

package device

import (
	"time"

	"github.com/gordonklaus/portaudio"

	"github.com/entrain/entrain/stream"
)

// prepareBuffer returns the latency and the frames of a callback to ask for.
func prepareBuffer(device *portaudio.DeviceInfo, format stream.Format) (latency time.Duration, frames int) {
	return max(device.DefaultLowInputLatency, blockLength), blockFrames(format)
}

func startPortAudio() (hidden string, err error) { return "", portaudio.Initialize() }
