package main

import (
	"bytes"
	"encoding/json"
	"errors"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"

	"github.com/entrain/entrain/cmd/entrain/testdata/audiotest"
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

func TestLiveHearsOneWriterOfANamedPipeAfterAnother(t *testing.T) {
	t.Parallel()
	path := filepath.Join(t.TempDir(), "player.fifo")
	if err := syscall.Mkfifo(path, 0o600); err != nil {
		t.Fatal(err)
	}
	w := watch(t, entrain(t, "track", path, "--live"))
	play := func(rate int) {
		song, _ := saveMusic(t, "song.wav", synth.Spec{Style: synth.House, BPM: steadyBPM, Seconds: longEnough, Rate: rate})
		player := exec.CommandContext(t.Context(), "ffmpeg", "-nostdin", "-y", "-readrate", "4", "-i", song, "-flush_packets", "1", "-f", "wav", path)
		startPlayer(t, player)
		if last := w.awaitBeats(4); last.Time.IsZero() || math.Abs(last.BPM-steadyBPM) > 3 {
			t.Errorf("at %d Hz, got %+v", rate, last)
		}
		_ = player.Process.Kill() // the wait for the state shows whether it has ended
		w.awaitState("disconnected")
	}
	play(16000)
	if err := os.WriteFile(path, []byte("this is not audio"), 0o600); err != nil {
		t.Fatal(err)
	}
	w.awaitLog("has no WAV header; waiting for the next writer")
	if err := errors.Join(os.Remove(path), syscall.Mkfifo(path, 0o600)); err != nil { // as a player does that restarts
		t.Fatal(err)
	}
	play(11025)
	w.end(syscall.SIGTERM)
}

func TestLiveIsRefusedWhereNoWriterSetsThePace(t *testing.T) {
	t.Parallel()
	song, _ := saveMusic(t, "song.wav", steadyMusic(1))
	finish(t, entrain(t, "track", song, "--live")).refused(t, 2, "use --realtime")
	finish(t, entrain(t, "track", "-", "--live", "--realtime")).refused(t, 2, "each set the pace")
	finish(t, entrain(t, "track", song+".fifo", "--live")).refused(t, 1, "mkfifo")
}

func TestWAVsInARowAreTrackedFromAPipeAndFromAFile(t *testing.T) {
	t.Parallel()
	var joined []byte
	for _, rate := range []int{16000, 22050} {
		song, _ := saveMusic(t, "song.wav", synth.Spec{Style: synth.House, BPM: steadyBPM, Seconds: 10, Rate: rate})
		data, err := os.ReadFile(song)
		if err != nil {
			t.Fatal(err)
		}
		joined = append(joined, data...)
	}
	path := filepath.Join(t.TempDir(), "joined.wav")
	if err := os.WriteFile(path, joined, 0o600); err != nil {
		t.Fatal(err)
	}
	piped := entrain(t, "track", "-")
	piped.Stdin = bytes.NewReader(joined)
	for _, beats := range [][]event{onlyBeats(parseEvents(t, finish(t, piped).stdout)), trackedBeats(t, path)} {
		if len(beats) == 0 || math.Abs(beats[len(beats)-1].T-19.5) > 0.6 {
			t.Errorf("the beats do not end with the second song: %+v", beats)
		}
	}
}

func TestANamedPipeWithNoWriterIsDisconnectedUntilTheDurationEnds(t *testing.T) {
	t.Parallel()
	path := filepath.Join(t.TempDir(), "player.fifo")
	if err := syscall.Mkfifo(path, 0o600); err != nil {
		t.Fatal(err)
	}
	for _, flags := range []string{"", "--raw s16le --rate 8000 --raw-channels 1"} {
		w := watch(t, entrain(t, append([]string{"track", path, "--live", "--duration", "3s"}, strings.Fields(flags)...)...))
		w.awaitState("disconnected")
		w.end(nil)
	}
}
