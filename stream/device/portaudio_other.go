//go:build !linux

package device

import (
	"time"

	"github.com/gordonklaus/portaudio"
)

// prepareBuffer returns the latency to ask for.
func prepareBuffer(device *portaudio.DeviceInfo, block time.Duration) time.Duration {
	return max(device.DefaultLowInputLatency, block)
}

func prepareHostAPIs() {}
