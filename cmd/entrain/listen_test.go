package main

import (
	"encoding/json"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/entrain/entrain/cmd/entrain/testdata/audiotest"
	"github.com/entrain/entrain/stream/device"
)

// longEnough is the seconds of music that a live test could need on a very busy machine.
const longEnough = 60

func entrainOn(t testing.TB, server *audiotest.Server, args ...string) *exec.Cmd {
	t.Helper()
	cmd := entrain(t, args...)
	cmd.Env = server.Env()
	return cmd
}

func startPlayer(t testing.TB, player *exec.Cmd) {
	t.Helper()
	if err := player.Start(); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = player.Wait() }) // the end of the test kills it
}

func playIntoPulse(t testing.TB, server *audiotest.Server, path string) {
	t.Helper()
	startPlayer(t, server.Command("paplay", "--latency-msec=2000", path))
}

// playMusicIntoJACK leaves a client whose name starts with ffmpeg, which PortAudio lists as an input.
func playMusicIntoJACK(t testing.TB, server *audiotest.Server, path string) {
	t.Helper()
	startPlayer(t, server.Command("ffmpeg", "-nostdin", "-i", path, "-ac", "2", "-ar", "48000", "-c:a", "pcm_f32le", "-f", "alsa", "jack"))
	for deadline := time.Now().Add(time.Minute); time.Now().Before(deadline); time.Sleep(100 * time.Millisecond) {
		if ports, _ := server.Command("jack_lsp").Output(); strings.Count(string(ports), "ffmpeg") == 2 {
			return
		}
	}
	t.Fatal("ffmpeg did not join JACK")
}

// listenToMusic starts a run that hears steadyMusic through PulseAudio, and records it.
func listenToMusic(t *testing.T) (w *watched, server *audiotest.Server, song, recording string) {
	t.Helper()
	server = audiotest.StartPulse(t)
	song, _ = saveMusic(t, "song.wav", steadyMusic(longEnough))
	recording = filepath.Join(t.TempDir(), "heard.wav")
	w = watch(t, entrainOn(t, server, "listen", "--device", "PULS", "--record", recording))
	w.await("the first event", func(event) bool { return true })
	playIntoPulse(t, server, song)
	return w, server, song, recording
}

func TestListenTracksPulseAudioAndItsRecordingGivesTheSameBeats(t *testing.T) {
	t.Parallel()
	w, _, _, recording := listenToMusic(t)
	last := w.awaitBeats(6)
	w.signalGroup(syscall.SIGINT)
	w.end(nil)

	if delay := last.arrived.Sub(last.Time); delay < -5*time.Millisecond || delay > 5*time.Second {
		t.Errorf("a beat arrived %v after the time that it carries", delay)
	}
	for line := range strings.Lines(w.stderr.String()) {
		if !json.Valid([]byte(line)) || strings.Contains(line, "ALSA") || strings.Contains(line, "disconnected") {
			t.Errorf("the log has %q", line)
		}
	}
	w.wantReplayed(recording)
}

func TestListenTracksJACKAndOutlivesIt(t *testing.T) {
	t.Parallel()
	server := audiotest.StartJACK(t, 2048)
	song, _ := saveMusic(t, "song.wav", steadyMusic(longEnough))
	playMusicIntoJACK(t, server, song)
	finish(t, entrainOn(t, server, "listen", "--device", "system", "--rate", "44100")).refused(t, 1, "system", "44100", "48000")
	finish(t, entrainOn(t, server, "listen", "--device", "system", "--channels", "2,3")).refused(t, 1, "system", "channel 3", "only 2")

	recording := filepath.Join(t.TempDir(), "heard.wav")
	music := watch(t, entrainOn(t, server, "listen", "--device", "ffmpeg", "--record", recording))
	music.awaitBeats(6)
	music.end(syscall.SIGTERM)
	music.wantReplayed(recording)

	card := watch(t, entrainOn(t, server, "listen", "--device", "system"))
	card.awaitState("silent")
	card.signalGroup(syscall.SIGSTOP)
	time.Sleep(time.Second)
	card.signalGroup(syscall.SIGCONT)
	card.awaitLog("samples were lost") // unlike PulseAudio, JACK keeps nothing for a client that is late
	server.Kill()
	card.awaitState("disconnected")
	server.Restart()
	card.awaitState("silent")
	card.end(syscall.SIGTERM)
}

func TestListenCarriesOnWhenPulseAudioComesBack(t *testing.T) {
	t.Parallel()
	for name, outage := range map[string]struct{ begin, end func(*audiotest.Server) }{
		"killed": {(*audiotest.Server).Kill, (*audiotest.Server).Restart},
		"frozen": {(*audiotest.Server).Freeze, (*audiotest.Server).Thaw},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			w, server, song, recording := listenToMusic(t)
			before := w.awaitBeats(2)
			outage.begin(server)
			w.awaitState("disconnected")
			time.Sleep(time.Second)
			outage.end(server)
			w.awaitLog("the input is back")
			if name == "killed" {
				playIntoPulse(t, server, song)
			}
			after := w.awaitBeats(3)
			w.end(syscall.SIGTERM)

			if drift := after.T - before.T - after.Time.Sub(before.Time).Seconds(); math.Abs(drift) > 0.5 {
				t.Errorf("t has moved %.2f s against the wall clock", drift)
			}
			w.wantReplayed(recording)
		})
	}
}

func TestListenAccountsForAFreezeOfItsOwn(t *testing.T) {
	t.Parallel()
	w, _, _, recording := listenToMusic(t)
	before := w.awaitBeats(6)
	w.signalGroup(syscall.SIGSTOP)
	time.Sleep(2 * time.Second)
	w.signalGroup(syscall.SIGCONT)
	after := w.await("a beat 3 s after the freeze", func(e event) bool { return e.Type == "beat" && e.T > before.T+5 })
	w.end(syscall.SIGTERM)

	if off := offGrid(after.T, before.T); math.Abs(off) > 0.07 {
		t.Errorf("the beat is %.3f s off the grid; the log is %s", off, &w.stderr)
	}
	if drift := after.T - before.T - after.Time.Sub(before.Time).Seconds(); math.Abs(drift) > 0.25 {
		t.Errorf("t has moved %.2f s against the wall clock", drift)
	}
	if slices.ContainsFunc(w.events, func(e event) bool {
		return e.T > before.T+0.6 && e.T < before.T+1.4 && e.Type == "beat" && e.arrived.Sub(e.Time) > time.Second
	}) {
		t.Errorf("beats from the freeze were delivered late: %+v", w.events)
	}
	if log := w.stderr.String(); !strings.Contains(log, "lost_samples") {
		t.Errorf("the log does not account for the freeze: %q", log)
	}
	w.wantReplayed(recording)
}

func TestListenEndsOnSIGTERMWhileTheServerIsFrozen(t *testing.T) {
	t.Parallel()
	server := audiotest.StartPulse(t)
	listen := func() *watched { return watch(t, entrainOn(t, server, "listen", "--device", "pulse")) }
	stalled, searching := listen(), listen()
	stalled.awaitState("silent")
	searching.awaitState("silent")
	server.Freeze()
	starting := listen()

	stalled.end(syscall.SIGTERM)
	searching.awaitState("disconnected")
	time.Sleep(time.Second)
	searching.end(syscall.SIGTERM)
	starting.end(syscall.SIGTERM)
}

func TestListenWarnsOnceOfDigitalSilenceAndStopsAfterItsDuration(t *testing.T) {
	t.Parallel()
	server, recording := audiotest.StartPulse(t), filepath.Join(t.TempDir(), "heard.wav")
	got := finish(t, entrainOn(t, server, "listen", "--device", "pulse", "--channels", "2", "--rate", "8000", "--duration", "7s", "--record", recording))
	if got.status != 0 || strings.Count(got.stderr, "digitally silent") != 1 || !strings.Contains(got.stderr, `"pulse"`) {
		t.Errorf("got %+v", got)
	}
	if format, samples := loadSamples(t, recording); format.Rate != 8000 || format.Channels != 1 || len(samples) != 7*8000 {
		t.Errorf("recorded %d samples of %+v", len(samples), format)
	}
}

func TestListenRefusesDevicesThatAreNotThere(t *testing.T) {
	t.Parallel()
	server := audiotest.StartPulse(t)
	recording := filepath.Join(t.TempDir(), "last night.wav")
	if err := os.WriteFile(recording, []byte("precious"), 0o600); err != nil {
		t.Fatal(err)
	}
	finish(t, entrainOn(t, server, "listen", "--device", "theremin", "--record", recording)).refused(t, 1, "theremin", `"pulse"`)
	finish(t, entrainOn(t, server, "listen", "--device", "ul")).refused(t, 1, "ambiguous", `"pulse"`, `"default"`)
	finish(t, entrainOn(t, server, "listen", "--device", "pulse", "--channels", "200")).refused(t, 1, "pulse", "channel 200")
	if kept, _ := os.ReadFile(recording); string(kept) != "precious" {
		t.Errorf("a run that never began left %q of the old recording", kept)
	}
}

func TestDevicesListsTheInputs(t *testing.T) {
	t.Parallel()
	server := audiotest.StartPulse(t)
	var list deviceList
	got := finish(t, entrainOn(t, server, "devices", "--json"))
	if err := json.Unmarshal([]byte(got.stdout), &list); err != nil || got.stderr != "" || list.MIDIOutputs == nil {
		t.Fatalf("%v: %+v", err, got)
	}
	if !slices.ContainsFunc(list.AudioInputs, func(in device.Info) bool { return in.Name == "pulse" && in.API == "ALSA" && in.Channels >= 2 }) {
		t.Errorf("pulse is not among %+v", list.AudioInputs)
	}

	var table strings.Builder
	hostile := deviceList{AudioInputs: []device.Info{{Index: 3, Name: "mic\x1b[2J\t\n", API: "ALSA", Channels: 1, Rate: 8000, Default: true}}}
	if err := hostile.print(&table); err != nil || !strings.Contains(table.String(), `3  mic\x1b[2J\t\n  ALSA  1 ch  8000 Hz  (default)`) {
		t.Errorf("%v:\n%s", err, &table)
	}
}
