//go:build unix

package main

import (
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"testing"
	"time"

	"github.com/entrain/entrain/cmd/entrain/testdata/audiotest"
)

// plugInPad offers a port that plays a note at every so many frames, and returns once devices lists it.
func plugInPad(t *testing.T, jack *audiotest.Server, name string, note, frames int) *exec.Cmd {
	t.Helper()
	pad := jack.Command("jack_midiseq", name, strconv.Itoa(frames), "0", strconv.Itoa(note), "1000")
	background(t, pad)
	awaitMatch(t, func() string {
		devices := entrain(t, "devices")
		devices.Env = jack.Env()
		return finish(t, devices).stdout
	}, `(?s)MIDI inputs.*`+name+`:out`)
	time.Sleep(500 * time.Millisecond) // a port is listed before it can be connected
	return pad
}

func startOnSilence(t *testing.T, jack *audiotest.Server, flags ...string) (out printout, status func() string) {
	t.Helper()
	track := entrain(t, append([]string{"track", "/dev/zero", "--raw", "s16le", "--rate", "8000", "--raw-channels", "1", "--realtime", "--web", "0"}, flags...)...)
	track.Env = jack.Env()
	out = background(t, track)
	url := awaitMatch(t, out.String, `http://127\.0\.0\.1:\d+/`)[0]
	return out, func() string { return readStatus(t, url) }
}

func TestAPadTapsTheTempoAndIsFoundAgain(t *testing.T) {
	t.Parallel()
	jack := audiotest.StartStrictJACK(t, 1024)
	pad := plugInPad(t, jack, "pad", 36, 28800)
	out, status := startOnSilence(t, jack, "--midi-control", "PAD")
	awaitTempo := func(bpm float64) {
		t.Helper()
		awaitMatch(t, func() string {
			if beats := printedBeats(t, out.String()); len(beats) > 0 && math.Abs(beats[len(beats)-1].BPM-bpm) < 0.5 {
				return "tapped"
			}
			return out.String()
		}, "^tapped")
	}
	awaitMatch(t, status, "note 36, channel 1: tap")
	awaitTempo(100)

	_ = pad.Process.Kill()
	awaitMatch(t, status, "the MIDI port is gone")
	plugInPad(t, jack, "pad-01", 38, 19200)
	awaitMatch(t, status, `note 38, channel 1: tap","problem":""`)
	awaitTempo(150)
}

func TestPadsGiveTheCommandsThatTheSettingsName(t *testing.T) {
	t.Parallel()
	jack := audiotest.StartStrictJACK(t, 1024)
	sequencer := background(t, jack.Command("jack_midi_dump"))
	awaitMIDIMonitor(t, jack)
	settings := filepath.Join(t.TempDir(), "stage.toml")
	if err := os.WriteFile(settings, []byte("[midi_control]\nport = 'virtual'\nnotes = {36 = 'bpm 200', 37 = 'stop', 38 = 'start', 39 = 'next'}"), 0o600); err != nil {
		t.Fatal(err)
	}
	_, status := startOnSilence(t, jack, "--config", settings, "--midi", "midi-monitor")
	press := func(note int, shown string) (release func() error) {
		name := "pad" + strconv.Itoa(note)
		pad := plugInPad(t, jack, name, note, 24000)
		if output, err := jack.Command("jack_connect", name+":out", "entrain-01:control").CombinedOutput(); err != nil {
			t.Fatalf("%v: %s", err, output)
		}
		awaitMatch(t, status, shown)
		return pad.Process.Kill
	}
	_ = press(40, "note 40, channel 1: not mapped")()
	_ = press(39, "next, but there is no set list")()
	press(36, "channel 1: bpm")
	awaitMatch(t, sequencer.String, ": fa")
	_ = press(37, "channel 1: stop")()
	awaitMatch(t, sequencer.String, `: fc.*\n(.*: f8.*\n){200}`)
	_ = press(38, "channel 1: start")()
	awaitMatch(t, sequencer.String, `(?s): fa.*: fc.*: fa`)
}
