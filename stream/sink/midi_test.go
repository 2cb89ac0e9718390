//go:build unix

package sink_test

import (
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/entrain/entrain/stream/audiotest"
	"github.com/entrain/entrain/stream/sink"
)

// jackPeriod is long, so that a loaded machine's server keeps up.
const jackPeriod = 1024

// startSynth returns what a JACK port named test-synth:input receives.
func startSynth(t *testing.T, jack *audiotest.Server) *transcript {
	t.Helper()
	got := transcribeProgram(t, jack.Command("jack_midi_dump", "test-synth"))
	for deadline := time.Now().Add(patience); time.Now().Before(deadline); time.Sleep(50 * time.Millisecond) {
		ports, err := sink.MIDIPorts()
		must(t, err)
		if slices.Contains(ports, sink.MIDIPort{Name: "test-synth:input", API: "Jack"}) {
			return got
		}
	}
	t.Fatal("the synth is not among the ports")
	return nil
}

func TestMIDIOutlivesItsServer(t *testing.T) {
	jack := audiotest.StartStrictJACK(t, jackPeriod)
	jack.Setenv(t)
	synth := startSynth(t, jack)
	if _, err := sink.Open(sink.Config{Live: true, MIDI: []sink.MIDI{{Port: "no such"}}}); err == nil || !strings.Contains(err.Error(), `"test-synth:input"`) {
		t.Errorf("an unknown port gave %v", err)
	}
	s := startShow(t, sink.Config{MIDI: []sink.MIDI{{Port: "TEST-Synth"}}})
	synth.await(t, 1, ": fa")

	jack.Freeze()
	s.log.await(t, 1, "has stalled")
	jack.Thaw()
	s.log.await(t, 1, "is back")
	synth.await(t, len(synth.with(": f8"))+24, ": f8")

	outages := len(s.log.with("is down"))
	jack.Kill()
	s.log.await(t, outages+1, "is down")
	jack.Restart()
	synth = startSynth(t, jack)
	synth.await(t, 1, ": fa")
	must(t, s.stop())
	synth.await(t, 1, ": fc")
}

func TestAVirtualMIDIPortCanBePatched(t *testing.T) {
	jack := audiotest.StartStrictJACK(t, jackPeriod)
	jack.Setenv(t)
	synth := startSynth(t, jack)
	startShow(t, sink.Config{MIDI: []sink.MIDI{{Port: "virtual"}}})
	if output, err := jack.Command("jack_connect", "entrain:clock", "test-synth:input").CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, output)
	}
	synth.await(t, 24, ": f8")
}
