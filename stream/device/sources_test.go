//go:build linux

package device

import (
	"encoding/binary"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/entrain/entrain/stream"
	"github.com/entrain/entrain/stream/internal/audiotest"
	"github.com/entrain/entrain/stream/record"
)

// These tests feed each socket a constant level, its number in hundredths, and see which levels arrive.

func numbers(first, count int) (all []int) {
	for i := range count {
		all = append(all, first+i)
	}
	return all
}

func levelsFrame(levels []int) (frame []float32) {
	for _, level := range levels {
		frame = append(frame, float32(level)/100)
	}
	return frame
}

// endless repeats some bytes.
type endless []byte

func (e endless) Read(dst []byte) (n int, _ error) {
	for len(dst)-n >= len(e) {
		n += copy(dst[n:], e)
	}
	return n, nil
}

func open(t *testing.T, opts Options) *Input {
	t.Helper()
	in, err := Open(t.Context(), opts)
	// PortAudio gives its thread only a second to start, which an overloaded machine can miss.
	for tries := 3; tries > 0 && err != nil && strings.Contains(err.Error(), "timed out"); tries-- {
		in, err = Open(t.Context(), opts)
	}
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = in.Close() })
	return in
}

// readUntil fails the test if no block is wanted within a minute.
func readUntil(t *testing.T, in *Input, what string, wanted func(stream.Block) bool) {
	t.Helper()
	var last []float32
	for deadline := time.Now().Add(time.Minute); time.Now().Before(deadline); {
		block, err := in.Read()
		if err != nil {
			t.Fatal(err)
		}
		if wanted(block) {
			return
		}
		if len(block.Samples) > 0 {
			last = slices.Clone(block.Samples[:in.Format().Channels])
		}
	}
	t.Fatalf("%+v never gave %s; its last frame was %.3f", in.Info(), what, last)
}

func awaitLevels(t *testing.T, in *Input, levels ...int) {
	t.Helper()
	readUntil(t, in, fmt.Sprint("the levels ", levels), func(block stream.Block) bool {
		return len(block.Samples) > 0 && slices.EqualFunc(block.Samples[:in.Format().Channels], levelsFrame(levels), func(got, want float32) bool {
			return math.Abs(float64(got-want)) < 0.001
		})
	})
}

func wantLevels(t *testing.T, opts Options, levels ...int) {
	t.Helper()
	in := open(t, opts)
	awaitLevels(t, in, levels...)
	_ = in.Close() // so that the workers do not pile up
}

// wantAwayUntil checks that a source which has been removed is not replaced by another, and is found again.
func wantAwayUntil(t *testing.T, in *Input, replug func(), levels ...int) {
	t.Helper()
	readUntil(t, in, "a disconnection", func(block stream.Block) bool { return block.Disconnected })
	wantStillAwayUntil(t, in, replug, levels...)
}

func wantStillAwayUntil(t *testing.T, in *Input, replug func(), levels ...int) {
	t.Helper()
	var away int64
	readUntil(t, in, "a gap", func(block stream.Block) bool {
		if len(block.Samples) > 0 {
			t.Fatalf("with its source gone, it hears %+v", in.Info())
		}
		away += block.Lost
		return in.Format().Duration(away) > 1500*time.Millisecond
	})
	replug()
	awaitLevels(t, in, levels...)
}

// addPulseSink returns the number of the sink's module. Its monitor carries the levels from first up.
func addPulseSink(t *testing.T, server *audiotest.Server, name, channelMap string, first int) string {
	t.Helper()
	channels := strings.Count(channelMap, ",") + 1
	module := server.Run("pactl", "load-module", "module-null-sink", "sink_name="+name, "norewinds=1", "format=float32le",
		fmt.Sprint("channels=", channels), "channel_map="+channelMap, "sink_properties=device.description=The-"+name)
	player := server.Command("pacat", "--latency-msec=500", "--device="+name, "--format=float32le", fmt.Sprint("--channels=", channels), "--channel-map="+channelMap)
	frame, _ := binary.Append(nil, binary.LittleEndian, levelsFrame(numbers(first, channels))) // floats have a fixed size
	player.Stdin = endless(frame)
	server.Start(player)
	return module
}

func startPulseWithoutOverrides(t *testing.T) *audiotest.Server {
	t.Helper()
	server := audiotest.StartPulse(t)
	server.Setenv(t)
	if err := os.Unsetenv("PULSE_SOURCE"); err != nil { // Setenv's clean-up restores it
		t.Fatal(err)
	}
	return server
}

func TestPulseAudioSourcesAreListedAndHeardSocketBySocket(t *testing.T) {
	server := startPulseWithoutOverrides(t)
	addPulseSink(t, server, "studio", "aux0,aux1,aux2,aux3,aux4,aux5,aux6,aux7", 11)
	addPulseSink(t, server, "cinema", "front-left,front-right,front-center,lfe,rear-left,rear-right", 21)
	addPulseSink(t, server, "odd", "front-left,front-left-of-center,front-right", 31)
	server.Run("pactl", "load-module", "module-remap-source", "source_name=usb.deck", "source_properties=device.description=Studio-Deck",
		"master=studio.monitor", "master_channel_map=aux6,aux7", "channel_map=front-left,front-right", "remix=no")
	server.Run("pactl", "set-default-source", "studio.monitor")

	inputs, err := List(t.Context())
	deck := slices.IndexFunc(inputs, func(in Info) bool { return in.Name == "usb.deck" })
	if err != nil || deck < 0 {
		t.Fatalf("got %+v, %v", inputs, err)
	}
	if want := (Info{Index: inputs[deck].Index, Name: "usb.deck", Description: "Studio-Deck", API: "PulseAudio", Channels: 2, Rate: 44100}); inputs[deck] != want {
		t.Errorf("got %+v, want %+v", inputs[deck], want)
	}
	wantLevels(t, Options{Device: fmt.Sprint(inputs[deck].Index)}, 17, 18)
	wantLevels(t, Options{Device: "STUDIO"}, 17, 18) // a source comes before a monitor
	wantLevels(t, Options{Device: "studio.monitor", Channels: 8}, numbers(11, 8)...)
	wantLevels(t, Options{Device: "monitor of the-cinema", Channels: 4}, numbers(21, 4)...)
	wantLevels(t, Options{Channels: 4}, numbers(11, 4)...)
	open(t, Options{Device: "odd"})
	for opts, says := range map[Options]string{
		{Device: "odd", Channels: 2}:  "channel 2 of \"Monitor of The-odd\" has the position FLC",
		{Device: "deck", Channels: 3}: "no channel 3, only 2",
		{Device: "monitor"}:           `"cinema.monitor" (Monitor of The-cinema)`,
	} {
		if _, err := Open(t.Context(), opts); err == nil || !strings.Contains(err.Error(), says) {
			t.Errorf("%+v: got %v, want %s", opts, err, says)
		}
	}
}

func TestPulseAudioDefaultsAreFollowedAndANamedSourceIsWaitedFor(t *testing.T) {
	server := startPulseWithoutOverrides(t)
	const stereo = "front-left,front-right"
	addPulseSink(t, server, "speakers", stereo, 11)
	mixer := addPulseSink(t, server, "mixer", "aux0,aux1,aux2,aux3", 21)
	server.Run("pactl", "set-default-source", "speakers.monitor")

	usual, named := open(t, Options{}), open(t, Options{Device: "speakers"})
	awaitLevels(t, usual, 11, 12)
	server.Run("pactl", "set-default-source", "mixer.monitor")
	awaitLevels(t, usual, 21, 22)
	if usual.Info().Description != "Monitor of The-mixer" {
		t.Errorf("the default is called %+v", usual.Info())
	}
	moved := time.Now()
	readUntil(t, named, "audio from after the change", func(block stream.Block) bool { return block.Heard.After(moved) })
	awaitLevels(t, named, 11, 12)
	_, _ = usual.Close(), named.Close()

	system := open(t, Options{SystemAudio: true})
	awaitLevels(t, system, 0, 0)
	server.Run("pactl", "set-default-sink", "mixer")
	awaitLevels(t, system, 21, 22)
	_ = system.Close()

	in := open(t, Options{Device: "mixer"})
	awaitLevels(t, in, 21, 22)
	server.Run("pactl", "set-default-sink", "room")
	server.Run("pactl", "unload-module", mixer)
	wantAwayUntil(t, in, func() { addPulseSink(t, server, "mixer", stereo, 31) }, 31, 32)
}

// addPipeWireSource adds a source that carries the levels from first up.
func addPipeWireSource(t *testing.T, server *audiotest.Server, name string, first int, positions ...string) {
	t.Helper()
	server.AddPipeWireNode("Audio/Source/Virtual", name, "The "+name, positions...)
	feedPipeWire(t, server, name+":input_", first, positions)
}

func feedPipeWire(t *testing.T, server *audiotest.Server, portPrefix string, first int, positions []string) {
	t.Helper()
	path, format := filepath.Join(t.TempDir(), "levels.wav"), stream.Format{Rate: 4000, Channels: len(positions)}
	file, err := record.Create16(path, format)
	if err != nil {
		t.Fatal(err)
	}
	_ = file.Write(stream.Block{Samples: slices.Repeat(levelsFrame(numbers(first, len(positions))), 180*format.Rate)}) // Close returns the error
	if err := file.Close(); err != nil {
		t.Fatal(err)
	}
	player := fmt.Sprint("player", first)
	server.Start(server.Command("pw-play", "--target=0", "--channel-map="+strings.Join(positions, ","), "-P", "{ node.name="+player+" }", path))
	for _, position := range positions {
		server.Await("pw-link", player+":output_"+position, portPrefix+position)
	}
}

func TestPipeWireSourcesAreHeardSocketBySocket(t *testing.T) {
	server := audiotest.StartPipeWire(t)
	server.Setenv(t)
	addPipeWireSource(t, server, "mixer", 11, "AUX0", "AUX1", "AUX2", "AUX3", "AUX4", "AUX5", "AUX6", "AUX7")
	addPipeWireSource(t, server, "cinema", 21, "FL", "FR", "FC", "LFE", "RL", "RR")
	feedPipeWire(t, server, "room:playback_", 31, []string{"FL", "FR"})
	server.Run("pactl", "set-default-source", "mixer")
	server.Await("sh", "-c", "pw-metadata 0 default.audio.source | grep -q mixer")

	hearAll := func(plugin string) {
		wantLevels(t, Options{Device: plugin, Channels: 4}, numbers(11, 4)...)
		wantLevels(t, Options{Device: "the mixer", Channels: 8}, numbers(11, 8)...)
		wantLevels(t, Options{Device: "cine", Channels: 6}, numbers(21, 6)...)
		wantLevels(t, Options{SystemAudio: true}, 31, 32)
	}
	hearAll("pipewire")

	in := open(t, Options{Device: "cinema"})
	awaitLevels(t, in, 21, 22)
	server.Run("pw-cli", "destroy", "cinema")
	wantAwayUntil(t, in, func() {
		server.AddPipeWireNode("Audio/Source/Virtual", "cinema", "The cinema", "FL", "FR", "FC", "LFE", "RL", "RR")
		for _, position := range []string{"FL", "FR", "FC", "LFE", "RL", "RR"} {
			server.Await("pw-link", "player21:output_"+position, "cinema:input_"+position)
		}
	}, 21, 22)
	_ = in.Close()

	t.Setenv("HOME", t.TempDir()) // without PipeWire's ALSA plug-in, there is still its PulseAudio server
	hearAll("pulse")
}

func TestAnInputMovesToTheSoundServerThatStartsAfterIt(t *testing.T) {
	jack, pulse := audiotest.StartJACK(t, 2048), audiotest.StartPulse(t)
	pulse.Kill()
	jack.Setenv(t)
	jackName := os.Getenv("JACK_DEFAULT_SERVER")
	pulse.Setenv(t)
	t.Setenv("JACK_DEFAULT_SERVER", jackName)

	in := open(t, Options{})
	if in.Info().Description != "" {
		t.Fatalf("with no server, it opened %+v", in.Info())
	}
	pulse.Restart()
	var start time.Time
	var frames int64
	readUntil(t, in, "the server's audio", func(block stream.Block) bool {
		if frames += block.Lost + int64(len(block.Samples)/in.Format().Channels); start.IsZero() && frames > 0 {
			start = block.Heard.Add(-in.Format().Duration(frames))
		}
		if in.Info().Description == "" || len(block.Samples) == 0 {
			return false
		}
		if drift := block.Heard.Sub(start) - in.Format().Duration(frames); drift.Abs() > time.Second {
			t.Errorf("the count of samples is %v off the clock", drift)
		}
		return true
	})
	if want := "Monitor of Null Output"; in.Info().Description != want || !in.Info().Default {
		t.Errorf("moved to %+v", in.Info())
	}
}

func TestPipeWireNamesThatLookLikeNumbersStayText(t *testing.T) {
	s, err := parsePipeWire([]byte(sampleDump), "")
	if err != nil || len(s.sources) != 1 {
		t.Fatalf("got %+v, %v", s, err)
	}
	if src := s.sources[0]; src.name != "1824" || s.defaultSource != "1824" || src.rate != 96000 || !slices.Equal(src.positions, []string{"AUX0", "AUX1"}) {
		t.Errorf("got %+v", s)
	}
}

const sampleDump = `[
{"type": "PipeWire:Interface:Metadata", "metadata": [{"key": "clock.rate", "value": 96000}, {"key": "default.audio.source", "value": {"name": 1824}}]},
{"type": "PipeWire:Interface:Node", "info": {"props": {"object.id": 7, "media.class": "Audio/Source", "node.name": 1824}}},
{"type": "PipeWire:Interface:Port", "info": {"props": {"node.id": 7, "port.id": 1, "port.direction": "out", "audio.channel": "AUX1"}}},
{"type": "PipeWire:Interface:Port", "info": {"props": {"node.id": 7, "port.id": 0, "port.direction": "out", "audio.channel": "AUX0"}}}
] [{"id": 9, "info": null}]`

// Whatever a server says of itself, each input that is listed resolves to a layout within its stream, or is refused.
func FuzzPipeWireDump(f *testing.F) {
	f.Add([]byte(sampleDump), uint8(2))
	f.Fuzz(func(t *testing.T, dump []byte, channels uint8) {
		s, err := parsePipeWire(dump, "")
		if err != nil {
			return
		}
		c := newCatalog([]Info{{Name: "pipewire", API: "ALSA", Channels: 64, Rate: 44100}}, 1, []*server{s})
		for _, in := range c.inputs {
			p, err := request{Options: Options{Device: fmt.Sprint(in.Index), Channels: int(channels)}}.resolve(c)
			if l := p.layout; err == nil && (l.places == nil && l.width != p.format.Channels ||
				l.places != nil && (len(l.places) != p.format.Channels || slices.Max(l.places) >= l.width)) {
				t.Errorf("%+v gives %+v", in, p)
			}
		}
	})
}
