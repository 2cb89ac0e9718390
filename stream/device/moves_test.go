//go:build linux

package device

import (
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/entrain/entrain/stream"
	"github.com/entrain/entrain/stream/internal/audiotest"
)

// moveStream moves the newest capture stream as a mixer program does, and waits until the input names its new source.
func moveStream(t *testing.T, server *audiotest.Server, in *Input, to, description string) {
	t.Helper()
	var moved time.Time
	readUntil(t, in, "the name "+description, func(stream.Block) bool {
		// PipeWire can lose a move that comes while it is still linking the stream.
		if time.Since(moved) > 5*time.Second {
			streams := strings.Split(server.Run("pactl", "list", "short", "source-outputs"), "\n")
			server.Run("pactl", "move-source-output", strings.Fields(streams[len(streams)-1])[0], to)
			moved = time.Now()
		}
		return in.Info().Description == description
	})
}

func wantHeard(t *testing.T, opts Options, description string, levels ...int) {
	t.Helper()
	in := open(t, opts)
	if in.Info().Description != description {
		t.Errorf("%+v is called %+v, want %s", opts, in.Info(), description)
	}
	awaitLevels(t, in, levels...)
	_ = in.Close()
}

func TestAMoveByTheUserIsFollowedAndNamedButNotRestoredOnLaterRuns(t *testing.T) {
	server := startPulseWithoutOverrides(t)
	addPulseSink(t, server, "speakers", "front-left,front-right", 11)
	addPulseSink(t, server, "mixer", "aux0,aux1,aux2,aux3", 21)
	server.Run("pactl", "set-default-source", "speakers.monitor")

	named := open(t, Options{Device: "speakers"}) // and the server does not yet remember moves
	moveStream(t, server, named, "mixer.monitor", "Monitor of The-mixer")
	awaitLevels(t, named, 21, 22)
	_ = named.Close()

	server.Run("pactl", "load-module", "module-stream-restore")
	usual := open(t, Options{})
	moveStream(t, server, usual, "mixer.monitor", "Monitor of The-mixer")
	awaitLevels(t, usual, 21, 22)
	_ = usual.Close()
	wantHeard(t, Options{}, "Monitor of The-speakers", 11, 12)
	wantHeard(t, Options{Device: "speakers"}, "Monitor of The-speakers", 11, 12)
}

func TestAMoveOnPipeWireIsFollowedButNotRestored(t *testing.T) {
	server := audiotest.StartPipeWire(t)
	server.Setenv(t)
	addPipeWireSource(t, server, "mic", 11, "FL", "FR")
	addPipeWireSource(t, server, "mixer", 21, "AUX0", "AUX1", "AUX2", "AUX3")
	server.Run("pactl", "set-default-source", "mic")
	server.Await("sh", "-c", "pw-metadata 0 default.audio.source | grep -q mic")
	for _, plugin := range []string{"pipewire", "pulse"} {
		in := open(t, Options{Device: plugin})
		moveStream(t, server, in, "mixer", "The mixer")
		awaitLevels(t, in, 21, 22)
		_ = in.Close()
		wantHeard(t, Options{Device: plugin}, "The mic", 11, 12)
		wantHeard(t, Options{Device: "the mic"}, "The mic", 11, 12)
	}
}

// refusingToHear returns a condition for readUntil that fails the test on any sample near a level, or above it.
func refusingToHear(t *testing.T, level int, wanted func(stream.Block) bool) func(stream.Block) bool {
	return func(block stream.Block) bool {
		if len(block.Samples) > 0 && slices.Max(block.Samples) > float32(level-20)/100 {
			t.Fatalf("it hears another source, at %.2f", slices.Max(block.Samples))
		}
		return wanted(block)
	}
}

func TestADefaultSourceThatIsUnpluggedIsWaitedFor(t *testing.T) {
	const stereo = "front-left,front-right"
	server := startPulseWithoutOverrides(t)
	addPulseSink(t, server, "mic", stereo, 71)
	addPulseSink(t, server, "deck", stereo, 11)
	server.Run("pactl", "load-module", "module-remap-source", "master=mic.monitor", "source_name=laptop")
	plug := func() string {
		return server.Run("pactl", "load-module", "module-remap-source", "master=deck.monitor", "source_name=mixer")
	}
	mixer := plug()
	for _, fixed := range []bool{false, true} {
		server.Run("pactl", "set-default-source", "mixer")
		in := open(t, Options{Fixed: fixed})
		awaitLevels(t, in, 11, 12)
		server.Run("pactl", "unload-module", mixer)
		readUntil(t, in, "a gap", refusingToHear(t, 71, func(block stream.Block) bool { return block.Disconnected }))
		wantStillAwayUntil(t, in, func() { mixer = plug() }, 11, 12)
		_ = in.Close()
	}
}

func TestPipeWiresDefaultSourceIsWaitedFor(t *testing.T) {
	server := audiotest.StartPipeWire(t)
	server.Setenv(t)
	addPipeWireSource(t, server, "mic", 71, "FL", "FR")
	plug := func() { server.AddPipeWireNode("Audio/Source/Virtual", "mixer", "The mixer", "FL", "FR") }
	plug()
	for _, opts := range []Options{{Device: "pipewire", Fixed: true}, {Device: "pulse", Fixed: true}, {Device: "pipewire"}} {
		server.Run("pactl", "set-default-source", "mixer")
		server.Await("sh", "-c", "pw-metadata 0 default.audio.source | grep -q mixer")
		in := open(t, opts)
		server.Run("pw-cli", "destroy", "mixer")
		readUntil(t, in, "a gap", refusingToHear(t, 71, func(block stream.Block) bool { return block.Disconnected }))
		wantStillAwayUntil(t, in, plug, 0, 0)
		_ = in.Close()
	}
}

func TestAFixedInputStaysWhenTheDefaultChanges(t *testing.T) {
	server := startPulseWithoutOverrides(t)
	addPulseSink(t, server, "mixer", "front-left,front-right", 11)
	addPulseSink(t, server, "headset", "front-left,front-right", 71)
	server.Run("pactl", "set-default-source", "mixer.monitor")
	in := open(t, Options{Fixed: true})
	server.Run("pactl", "set-default-source", "headset.monitor")
	changed := time.Now()
	readUntil(t, in, "later audio", refusingToHear(t, 71, func(block stream.Block) bool {
		return len(block.Samples) > 0 && block.Heard.Sub(changed) > 2*time.Second
	}))
	awaitLevels(t, in, 11, 12)
}

func TestAFixedInputDoesNotMoveToASoundServerThatStartsAfterIt(t *testing.T) {
	card := Info{Index: 9, Name: alsaDefault, API: "ALSA", Channels: 32, Rate: 44100, Default: true}
	again := request{Options: Options{Fixed: true}, Again: &card, Format: stream.Format{Rate: 44100, Channels: 2}}
	if p, err := again.resolve(desktop(card)); err == nil {
		t.Errorf("it moved to %+v", p.input)
	}
	again.Source = "usb.mixer"
	if p, err := again.resolve(catalog{inputs: []Info{card}}); err == nil {
		t.Errorf("with its server gone, it moved to %+v", p.input)
	}
}
