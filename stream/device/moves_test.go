//go:build linux

package device

import (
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

func TestASourceThatTheUserMovedToIsNamedNowAndOnLaterRuns(t *testing.T) {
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
	for range 2 {
		wantHeard(t, Options{}, "Monitor of The-mixer", 21, 22)
	}
	wantHeard(t, Options{Device: "speakers"}, "Monitor of The-speakers", 11, 12)
}

func TestPipeWireRestoresAMoveAndItIsNamed(t *testing.T) {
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
		wantHeard(t, Options{Device: plugin}, "The mixer", 21, 22)
		wantHeard(t, Options{Device: "the mic"}, "The mic", 11, 12)
	}
}
