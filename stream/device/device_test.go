//go:build unix

package device

import (
	"os"
	"reflect"
	"testing"
	"time"

	"github.com/gordonklaus/portaudio"

	"github.com/entrain/entrain/stream"
	"github.com/entrain/entrain/stream/internal/audiotest"
	"github.com/entrain/entrain/stream/internal/timing"
)

func TestMain(m *testing.M) {
	ServeIfWorker()
	os.Exit(m.Run())
}

// callbacks is enough that one allocation in each could not hide among the runtime's own.
const callbacks = 60

// allocationsOf counts those of every goroutine and thread, in a step that has been warmed up.
func allocationsOf(t *testing.T, step func() error) float64 {
	t.Helper()
	steps := func() {
		for range callbacks {
			if err := step(); err != nil {
				t.Fatal(err)
			}
		}
	}
	return testing.AllocsPerRun(1, steps) / callbacks
}

// This is the worker's half, run here so that its allocations can be counted: PortAudio's real
// callback, through the binding and the ring, to the bytes of a packet.
func TestTheCallbackAllocatesNothing(t *testing.T) {
	audiotest.StartPulse(t).Setenv(t)
	inputs, err := openCatalog(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	defer closePortAudio()
	chosen, err := request{Options: Options{Device: "pulse"}}.resolve(inputs)
	if err != nil {
		t.Fatal(err)
	}
	c, err := startCapture(t.Context(), chosen)
	if err != nil {
		t.Fatal(err)
	}
	defer c.stop()
	var encoded []byte
	if each := allocationsOf(t, func() error {
		p, err := c.next()
		encoded = p.append(encoded[:0])
		return err
	}); each > 0.5 {
		t.Errorf("%v allocations a callback", each)
	}
}

func TestAnInputIsReadOnTimeWithoutAllocating(t *testing.T) {
	server := audiotest.StartPulse(t)
	server.Setenv(t)
	server.Run("pactl", "load-module", "module-null-sink", "sink_name=wide", "norewinds=1", "channel_map=aux0,aux1,aux2")
	t.Setenv("PULSE_SOURCE", "wide.monitor")
	in, err := Open(t.Context(), Options{Device: "pulse", Rate: 16000, Channels: 3})
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = in.Close() }()
	if want := (stream.Format{Rate: 16000, Channels: 3}); in.Format() != want || in.Info().Name != "pulse" {
		t.Errorf("opened %+v as %+v", in.Info(), in.Format())
	}
	youngest := time.Hour
	if each := allocationsOf(t, func() error {
		block, err := in.Read()
		youngest = min(youngest, time.Since(block.Heard))
		return err
	}); each > 0.5 {
		t.Errorf("%v allocations a block", each)
	}
	if youngest < -10*time.Millisecond || youngest > time.Second {
		t.Errorf("the freshest block was %v old", youngest)
	}
}

// Were a long backlog not believed, one that drains slowly would be taken for a loss.
func TestABacklogIsBelievedOfADriverWhoseStampsHaveMadeSense(t *testing.T) {
	const ms, now = time.Millisecond, time.Hour
	c := capture{stamped: true}
	for i, step := range []struct{ current, firstSample, want time.Duration }{
		{100 * ms, 0, 0}, // no stamp
		{now, now - 2005*ms, 0},
		{now, now - 8*ms, 3 * ms},
		{now, now - 2005*ms, 2000 * ms},
		{now, now + ms, 0},
		{now, ms, 0},
	} {
		if got := c.latency(portaudio.StreamCallbackTimeInfo{CurrentTime: step.current, InputBufferAdcTime: step.firstSample}, 5*ms); got != step.want {
			t.Errorf("step %d: got %v, want %v", i, got, step.want)
		}
	}
	c.stampError = pulseStampError
	for age, want := range map[time.Duration]time.Duration{25 * ms: 0, 45 * ms: 20 * ms, 2005 * ms: 2000 * ms} {
		if got := c.latency(portaudio.StreamCallbackTimeInfo{CurrentTime: now, InputBufferAdcTime: now - age}, 5*ms); got != want {
			t.Errorf("through the pulse plug-in, %v gives %v, want %v", age, got, want)
		}
	}
}

func TestAPacketIsParsedOnlyWhenWhole(t *testing.T) {
	sent := packet{Packet: timing.Packet{Sounded: 5 * time.Hour, Arrived: 6 * time.Hour, Lost: 1 << 40, Overflow: true, Samples: []float32{0.5, -1, 3}}, reopen: "mixer"}
	encoded := sent.append(nil)
	var got packet
	for n := range len(encoded) {
		if got.parse(encoded[:n]) != 0 {
			t.Fatalf("parsed %d bytes of %d", n, len(encoded))
		}
	}
	n := got.parse(sent.append(encoded))
	if n != len(encoded) || !reflect.DeepEqual(got, sent) {
		t.Errorf("got %+v in %d bytes", got, n)
	}
}
