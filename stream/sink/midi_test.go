//go:build unix

package sink_test

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/entrain/entrain/stream/internal/audiotest"
	"github.com/entrain/entrain/stream/sink"
	"github.com/entrain/entrain/tracker"
)

// jackPeriod is long, so that a loaded machine's server keeps up.
const jackPeriod = 1024

// startSynth returns what a JACK port named test-synth:input receives.
func startSynth(t *testing.T, jack *audiotest.Server) (got *transcript, kill func() error) {
	t.Helper()
	return startNamedSynth(t, jack, "test-synth")
}

func startNamedSynth(t *testing.T, jack *audiotest.Server, name string) (got *transcript, kill func() error) {
	t.Helper()
	dump := jack.Command("jack_midi_dump", name)
	got = transcribeProgram(t, dump)
	// JACK lists a port before its client is active, and refuses to connect it until then. So a sequencer
	// whose only note is hours away tries the connection first.
	probe := fmt.Sprint("probe-", dump.Process.Pid)
	transcribeProgram(t, jack.Command("jack_midiseq", probe, "2000000000", "1999999000", "60", "1"))
	for deadline := time.Now().Add(patience); time.Now().Before(deadline); time.Sleep(50 * time.Millisecond) {
		ports, err := sink.MIDIPorts()
		must(t, err)
		if slices.Contains(ports, sink.MIDIPort{Name: name + ":input", API: "Jack"}) && jack.Command("jack_connect", probe+":out", name+":input").Run() == nil {
			return got, dump.Process.Kill
		}
	}
	t.Fatal("the synth is not among the ports")
	return nil, nil
}

func TestMIDIOutlivesItsServer(t *testing.T) {
	jack := audiotest.StartStrictJACK(t, jackPeriod)
	jack.Setenv(t)
	synth, killSynth := startSynth(t, jack)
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
	must(t, killSynth()) // left running, it would take the wake-ups of the next client of its name
	jack.Restart()
	synth, _ = startSynth(t, jack)
	synth.await(t, 1, ": fa")
	must(t, s.stop())
	synth.await(t, 1, ": fc")
}

func TestAVirtualMIDIPortCanBePatched(t *testing.T) {
	jack := audiotest.StartStrictJACK(t, jackPeriod)
	jack.Setenv(t)
	synth, _ := startSynth(t, jack)
	startShow(t, sink.Config{MIDI: []sink.MIDI{{Port: "virtual"}}})
	if output, err := jack.Command("jack_connect", "entrain:clock", "test-synth:input").CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, output)
	}
	synth.await(t, 24, ": f8")
}

func TestNotesAndTicksHaveFramesOfTheirOwnAndFollowAReplug(t *testing.T) {
	jack := audiotest.StartStrictJACK(t, jackPeriod)
	jack.Setenv(t)
	synth, unplug := startNamedSynth(t, jack, "TR-8 [20]")
	s := startShow(t, sink.Config{MIDI: []sink.MIDI{{Port: "TR-8 [20]", Note: &sink.MIDINote{Number: 36, Channel: 10}}}})
	for _, message := range []string{": 99 24 7f", ": 99 24 5a", ": 89 24 00"} {
		synth.await(t, 1, message)
	}
	// jack_midi_dump begins a line with the message's frame in its cycle.
	ticks := synth.await(t, 96, ": f8")
	if atStart := len(synth.with(" 0: f8")); atStart > len(ticks)/2 {
		t.Errorf("%d of %d ticks are at the start of a cycle", atStart, len(ticks))
	}

	must(t, unplug())
	s.log.await(t, 1, "port is gone")
	synth, _ = startNamedSynth(t, jack, "TR-8 [24]")
	synth.await(t, 1, ": fa")
}

func TestSectionsHoldNotesDownAndLeaveNoneSounding(t *testing.T) {
	jack := audiotest.StartStrictJACK(t, jackPeriod)
	jack.Setenv(t)
	synth, _ := startSynth(t, jack)
	set, begin := openSinks(t, sink.Config{MIDI: []sink.MIDI{{Port: "synth", NoteChannel: 2, BreakNote: new(60), DropNote: new(61), ResumeNote: new(62)}}})
	begin(tracker.Break)
	synth.await(t, 1, ": 91 3c")
	begin(tracker.Drop)
	synth.await(t, 1, ": 81 3d")
	begin(tracker.Break)
	synth.await(t, 2, ": 91 3c")
	begin(tracker.Resume)
	must(t, set.Close())
	synth.await(t, 1, ": fc")
	got := regexp.MustCompile(`[89]1 3.`).FindAllString(strings.Join(synth.with(""), "\n"), -1)
	if want := "91 3c, 81 3c, 91 3d, 81 3d, 91 3c, 81 3c, 91 3e, 81 3e"; strings.Join(got, ", ") != want {
		t.Errorf("got %q", got)
	}
}
