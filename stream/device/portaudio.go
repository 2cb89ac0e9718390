package device

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"runtime"
	"slices"
	"sync/atomic"
	"time"

	"github.com/gordonklaus/portaudio"

	"github.com/entrain/entrain/stream"
	"github.com/entrain/entrain/stream/internal/timing"
	"github.com/entrain/entrain/stream/ring"
)

// All of this file runs in the worker.

const (
	ringLength = 4 * time.Second
	// blockLength is about how much audio comes at once. Nearly all the cost of a live run is that of
	// waking threads for each block, and beats are predicted, so small blocks would gain nothing. A
	// sound server can make a block up to twice as long, which tracker.Notice must cover.
	blockLength = 38 * time.Millisecond
	// pulseStampError is how far the pulse plug-in's estimate of the latency can wander. A claim of less
	// is ignored, since the clock would wander with it, and one of twice as much is taken in full.
	pulseStampError = 30 * time.Millisecond
	// A driver's time stamps are trusted once they have claimed no more than usualLatency. After that
	// they may claim a backlog, which a sound server keeps for a client that was held up.
	usualLatency = 500 * time.Millisecond
	mostBacklog  = time.Minute
)

// openPortAudio starts the library, and returns its inputs and the count of all its devices.
func openPortAudio() (inputs []Info, count int, err error) {
	hidden, err := startPortAudio()
	if err != nil {
		return nil, 0, fmt.Errorf("cannot start PortAudio: %w", err)
	}
	devices, err := portaudio.Devices()
	if err != nil {
		return nil, 0, fmt.Errorf("cannot list the audio devices: %w", err)
	}
	api := bestWindowsAPI(devices)
	usual, _ := portaudio.DefaultInputDevice() // nil if there is none
	if api != nil {
		usual = api.DefaultInputDevice
	}
	for _, d := range devices {
		if d.MaxInputChannels > 0 && d.HostApi.Name != hidden && (d.HostApi == api || !slices.Contains(windowsAPIs, d.HostApi.Name)) {
			inputs = append(inputs, Info{
				Index: d.Index, Name: d.Name, API: d.HostApi.Name, Channels: d.MaxInputChannels,
				Rate: int(math.Round(d.DefaultSampleRate)), Default: d == usual,
			})
		}
	}
	return inputs, len(devices), nil
}

func closePortAudio() { _ = portaudio.Terminate() } // the process is about to end

// A capture is a running stream, and the ring that its callback fills.
type capture struct {
	stream     *portaudio.Stream
	ring       *ring.Ring
	overflow   atomic.Bool
	trusted    bool // the time stamps have been plausible; only the callback uses it
	stamped    bool // the host API has time stamps worth reading
	stampError time.Duration

	layout layout
	picked []float32
}

func startCapture(ctx context.Context, p plan) (*capture, error) {
	devices, err := portaudio.Devices()
	if err != nil {
		return nil, err
	}
	device, chosen, format := devices[p.device], p.input, stream.Format{Rate: p.format.Rate, Channels: p.layout.width}
	c := &capture{ring: ring.New(ctx, format, ringLength), layout: p.layout, stamped: !slices.Contains(windowsAPIs, chosen.API)}
	if chosen.Name == "pulse" || p.route != nil && p.route.server.plugin == "pulse" {
		c.stampError = pulseStampError
	}
	latency, frames := prepareBuffer(device, format)
	c.stream, err = portaudio.OpenStream(portaudio.StreamParameters{
		Input:           portaudio.StreamDeviceParameters{Device: device, Channels: format.Channels, Latency: latency},
		SampleRate:      float64(format.Rate),
		FramesPerBuffer: frames,
	}, c.callback)
	if err == nil {
		err = c.stream.Start()
	}
	if err != nil {
		return nil, explainOpenError(err, chosen, format, runtime.GOOS)
	}
	return c, nil
}

func explainOpenError(err error, chosen Info, format stream.Format, goos string) error {
	hint := ""
	if goos == "windows" { // PortAudio does not pass on that access was denied
		hint = "; check that desktop apps may use the microphone, in Settings > Privacy > Microphone, which covers line inputs too"
	}
	switch {
	case errors.Is(err, portaudio.InvalidSampleRate):
		return fmt.Errorf("the device %q cannot run at a rate of %d Hz; its usual rate is %d Hz", chosen.Name, format.Rate, chosen.Rate)
	case errors.Is(err, portaudio.DeviceUnavailable):
		return fmt.Errorf("the device %q is busy or gone; close the program that has it%s", chosen.Name, cmp.Or(hint, ", or go through the sound server"))
	}
	return fmt.Errorf("cannot open the device %q with %d channels at %d Hz: %w%s", chosen.Name, format.Channels, format.Rate, err, hint)
}

// callback runs on the audio thread. It neither blocks nor allocates.
func (c *capture) callback(samples []float32, times portaudio.StreamCallbackTimeInfo, flags portaudio.StreamCallbackFlags) {
	if flags&portaudio.InputOverflow != 0 {
		c.overflow.Store(true)
	}
	format := c.ring.Format()
	latency := c.latency(times, format.Duration(int64(len(samples)/format.Channels)))
	c.ring.Write(stream.Block{Samples: samples, Heard: time.Now().Add(-latency)})
}

// latency returns how long ago the end of a callback's audio sounded, or 0 if the driver does not say.
func (c *capture) latency(times portaudio.StreamCallbackTimeInfo, length time.Duration) time.Duration {
	// The stamps have a different base in each host API, but their difference is the first sample's age.
	claimed := times.CurrentTime - times.InputBufferAdcTime - length
	if !c.stamped || times.InputBufferAdcTime == 0 || claimed < 0 || claimed > mostBacklog {
		return 0
	}
	if c.trusted = c.trusted || claimed <= usualLatency; !c.trusted {
		return 0
	}
	return min(claimed, max(0, 2*(claimed-c.stampError)))
}

// next waits for a callback's audio, which is valid until the next call.
func (c *capture) next() (packet, error) {
	block, err := c.ring.Read()
	if c.layout.places != nil {
		c.picked = c.layout.pick(c.picked[:0], block.Samples)
		block.Samples = c.picked
	}
	now, shared := bothClocks()
	return packet{Packet: timing.Packet{
		Sounded: shared + block.Heard.Sub(now), Arrived: shared, Lost: block.Lost, Overflow: c.overflow.Swap(false), Samples: block.Samples,
	}}, err
}

func (c *capture) stop() { _ = c.stream.Stop() } // the process is about to end

// blockFrames is a multiple of 512 at the usual rates, so that blocks end where a driver's shorter cycles do.
func blockFrames(format stream.Format) int {
	return 3 << int(math.Round(math.Log2(float64(format.Frames(blockLength))/3)))
}
