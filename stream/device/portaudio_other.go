//go:build !linux

package device

import (
	"time"

	"github.com/gordonklaus/portaudio"
)

// prepareBuffer returns the latency to ask for.
func prepareBuffer(device *portaudio.DeviceInfo) time.Duration { return device.DefaultLowInputLatency }

func nameJACKClient() {}
