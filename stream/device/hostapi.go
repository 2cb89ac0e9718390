package device

import (
	"slices"

	"github.com/gordonklaus/portaudio"
)

const wasapi = "Windows WASAPI"

// windowsAPIs are the host APIs that each offer every device of a Windows machine, the best first.
// WASAPI has the least latency of those that share a device with other programs, MME cuts names short,
// and WDM-KS takes the device for itself. None gives usable time stamps.
var windowsAPIs = []string{wasapi, "Windows DirectSound", "MME", "Windows WDM-KS"}

// bestWindowsAPI returns the first of windowsAPIs that has an input, or nil.
func bestWindowsAPI(devices []*portaudio.DeviceInfo) *portaudio.HostApiInfo {
	for _, name := range windowsAPIs {
		at := slices.IndexFunc(devices, func(d *portaudio.DeviceInfo) bool { return d.HostApi.Name == name && d.MaxInputChannels > 0 })
		if at >= 0 {
			return devices[at].HostApi
		}
	}
	return nil
}
