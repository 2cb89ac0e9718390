package main

import (
	"encoding/json"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"

	"github.com/entrain/entrain/stream/audiotest"
	"github.com/entrain/entrain/stream/device"
	"github.com/entrain/entrain/stream/synth"
)

func TestListenHearsWhatTheComputerPlays(t *testing.T) {
	t.Parallel()
	server := audiotest.StartPulse(t)
	server.Run("pactl", "load-module", "module-null-sink", "sink_name=speakers", "norewinds=1", "sink_properties=device.description=Speakers")
	server.Run("pactl", "set-default-sink", "speakers")
	song, _ := saveMusic(t, "song.wav", steadyMusic(longEnough))
	w := watch(t, entrainOn(t, server, "listen", "--system-audio"))
	w.awaitLog(`"input":"Monitor of Speakers"`)
	server.Start(server.Command("paplay", "--latency-msec=2000", "--device=speakers", song))
	w.awaitBeats(3)
	w.end(syscall.SIGTERM)

	finish(t, entrainOn(t, server, "listen", "--system-audio", "--device", "pulse")).refused(t, 2, "--device", "--system-audio")
	alone := entrain(t, "listen", "--system-audio")
	alone.Env = audiotest.NoServer(t)
	finish(t, alone).refused(t, 1, "PulseAudio or PipeWire")
}

func TestSourcesAreListedAndChosenByFlagOrSettingsFile(t *testing.T) {
	t.Parallel()
	server, dir := audiotest.StartPulse(t), t.TempDir()
	server.Run("pactl", "load-module", "module-null-source", "source_name=usb.mixer", "description=Xone", "rate=32000")
	var list deviceList
	if err := json.Unmarshal([]byte(finish(t, entrainOn(t, server, "devices", "--json")).stdout), &list); err != nil {
		t.Fatal(err)
	}
	var table strings.Builder
	monitor := func(in device.Info) bool { return in.Name == "room.monitor" && in.Monitor }
	if err := list.print(&table); err != nil || !slices.ContainsFunc(list.AudioInputs, monitor) || !strings.Contains(table.String(), "32000 Hz  Xone") {
		t.Errorf("%v:\n%s", err, &table)
	}

	config, recording := filepath.Join(dir, "booth.toml"), filepath.Join(dir, "heard.wav")
	if err := os.WriteFile(config, []byte("[input]\ndevice = \"xone\"\nchannels = [2]\nrate = 8000\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	for flags, want := range map[string]struct {
		name           string
		rate, channels int
	}{"": {"Xone", 8000, 1}, "--system-audio --rate 16000 --channels 1,2": {"Monitor of Null Output", 16000, 2}} {
		args := append(strings.Fields(flags), "--config", config, "--duration", "100ms", "--record", recording)
		got := finish(t, entrainOn(t, server, append([]string{"listen"}, args...)...))
		if format, _ := loadSamples(t, recording); !strings.Contains(got.stderr, `"input":"`+want.name+`"`) || format.Rate != want.rate || format.Channels != want.channels {
			t.Errorf("%q: recorded %+v, with %+v", flags, format, got)
		}
	}
}

func TestALivePipeThatRunsDryIsDisconnectedAndRecovers(t *testing.T) {
	t.Parallel()
	cmd := entrain(t, "track", "-", "--realtime", "--raw", "f32le", "--rate", "8000", "--raw-channels", "1")
	pipe, err := cmd.StdinPipe()
	if err != nil {
		t.Fatal(err)
	}
	w, second := watch(t, cmd), floatBytes(synth.Render(synth.Spec{BPM: steadyBPM, Seconds: 1, Rate: 8000}).Samples)
	for range 2 {
		if _, err := pipe.Write(second); err != nil {
			t.Fatal(err)
		}
		w.await("another state", func(e event) bool { return e.Type == "state" && e.State != "disconnected" })
		w.awaitState("disconnected")
	}
	w.end(syscall.SIGTERM) // with the pipe still open
}
