package outputs

import (
	"io"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"
	"time"

	"github.com/spf13/cobra"

	"github.com/entrain/entrain/configs"
	"github.com/entrain/entrain/stream/sink"
	"github.com/entrain/entrain/tracker"
)

const show = `
lead = "10ms"
[stdout]
lead = "0ms"
[web]
lead = "80ms"
[[osc]]
lead = "20ms"
state_address = ""
[[osc]]
target = "9000"
lead = "30ms"
beat_address = "/kick"
phase = true
[[os2l]]
target = "127.0.0.1:9996"
[[midi]]
port = "Volca"
lead = "5ms"
`

const ms = time.Millisecond

var defaultEvents = []tracker.EventType{tracker.BeatEvent, tracker.TempoEvent, tracker.StateEvent}

func configFor(t *testing.T, live bool, args string) sink.Config {
	t.Helper()
	return configWith(t, show, live, args)
}

func configWith(t *testing.T, file string, live bool, args string) sink.Config {
	t.Helper()
	var opts Options
	cmd := &cobra.Command{}
	opts.AddTo(cmd)
	path := filepath.Join(t.TempDir(), "show.toml")
	must := func(err error) {
		if err != nil {
			t.Fatal(err)
		}
	}
	must(cmd.Flags().Parse(strings.Fields(args)))
	must(os.WriteFile(path, []byte(file), 0o600))
	settings, err := configs.Load("", path)
	must(err)
	config, err := opts.config(settings, Info{Live: live, Stdout: io.Discard})
	must(err)
	return config
}

func wantSame(t *testing.T, got, want any) {
	t.Helper()
	if !reflect.DeepEqual(got, want) {
		t.Errorf("got  %+v\nwant %+v", got, want)
	}
}

// withDefaults fills in what the show's file never sets.
func withDefaults(targets []sink.OSC) []sink.OSC {
	for i := range targets {
		targets[i].Bar, targets[i].Section, targets[i].ResyncPhrases = "/entrain/bar", "/entrain/section", 1
	}
	return targets
}

func TestTheFileAloneOpensItsDestinations(t *testing.T) {
	wantSame(t, configFor(t, true, ""), sink.Config{
		Live:  true,
		Print: &sink.Print{To: io.Discard, Format: sink.JSONL, Events: defaultEvents, KeepGoing: true},
		OSC:   withDefaults([]sink.OSC{{Target: "127.0.0.1:9000", Lead: 30 * ms, Beat: "/kick", Tempo: "/entrain/tempo", State: "/entrain/state", Phase: "/entrain/phase", SendPhase: true}}),
		OS2L:  []sink.OS2L{{Target: "127.0.0.1:9996", Lead: 10 * ms}},
		MIDI:  []sink.MIDI{{Port: "Volca", Lead: 5 * ms, NoteChannel: 1}},
	})
}

func TestFlagsReplaceDestinationsAndKeepTheirSettings(t *testing.T) {
	wantSame(t, configFor(t, true, "--format NONE --osc 9001 --osc :9001 --osc 127.0.0.1:9000 --os2l 1 --midi volca --web 8080 --events onset"), sink.Config{
		Live: true,
		OSC: withDefaults([]sink.OSC{
			{Target: "127.0.0.1:9001", Lead: 20 * ms, Beat: "/entrain/beat", Tempo: "/entrain/tempo"},
			{Target: "127.0.0.1:9000", Lead: 30 * ms, Beat: "/kick", Tempo: "/entrain/tempo", State: "/entrain/state", Phase: "/entrain/phase", SendPhase: true},
		}),
		OS2L: []sink.OS2L{{Target: "127.0.0.1:1", Lead: 10 * ms}},
		MIDI: []sink.MIDI{{Port: "volca", Lead: 5 * ms, NoteChannel: 1}},
		Web:  &sink.Web{Address: "127.0.0.1:8080", Onsets: true, Lead: 80 * ms},
	})
}

func TestResolumeJoinsTheOtherTargets(t *testing.T) {
	osc := configFor(t, true, "--resolume 7000").OSC
	if len(osc) != 2 || osc[0].Resolume || !osc[1].Resolume || osc[1].Lead != 20*ms {
		t.Errorf("got %+v", osc)
	}
	if osc = configFor(t, true, "--resolume 9000").OSC; len(osc) != 1 || !osc[0].Resolume {
		t.Errorf("got %+v", osc)
	}
}

func TestAShowsFileStillTracksAFileAtFullSpeed(t *testing.T) {
	wantSame(t, configFor(t, false, "--format times"), sink.Config{Print: &sink.Print{To: io.Discard, Format: sink.Times, Events: defaultEvents}})
}

func TestTheTrackerFindsSectionsAndLevelsOnlyForOutputsThatUseThem(t *testing.T) {
	for _, c := range []struct {
		file, args       string
		sections, levels bool
	}{
		{"", "--os2l 1", true, false},
		{"", "--midi a", false, false},
		{"[[midi]]\ndrop_note = 40", "--midi a", true, false},
		{"", "--events beat,section", true, false},
		{"events = ['Levels']", "", false, true},
		{"events = ['levels']", "--events beat", false, false},
		{"", "--osc 1", true, false},
		{"", "--osc 1 --osc-levels", true, true},
		{"[[osc]]\nsection_address = ''\nlevels = true", "--osc 1", false, true},
		{"", "--web 1", true, true},
	} {
		if got := configWith(t, c.file, true, c.args).Configure(tracker.Config{}); got.Sections != c.sections || got.Levels != c.levels {
			t.Errorf("%+v gave %+v", c, got)
		}
	}
}

func TestTheRigsKeysAndTheFlagsOverThem(t *testing.T) {
	const file = `
keep_going = true
link = {enabled = true, lead = "7ms", standby = true}
osc_control = {address = "9001"}
web = {address = "8080", control = true}
midi = [{port = "Volca", note = 36, note_channel = 10}]
osc = [{target = "7000", resolume = true, resync_phrases = 4}]
`
	summary := func(c sink.Config) []any {
		return []any{c.Print.KeepGoing, c.Link, c.OSCControl, c.Web.Control, *c.MIDI[0].Note, c.OSC[0].ResyncPhrases}
	}
	wantSame(t, summary(configWith(t, file, true, "")),
		[]any{true, &sink.Link{Lead: 7 * ms, Standby: true}, "127.0.0.1:9001", true, sink.MIDINote{Number: 36, Channel: 10}, 4})
	flags := "--keep-going=false --link=false --osc-control 9002 --web-control=false --midi-note 0 --resolume-resync 0"
	wantSame(t, summary(configWith(t, file, true, flags)),
		[]any{false, (*sink.Link)(nil), "127.0.0.1:9002", false, sink.MIDINote{Number: 0, Channel: 10}, 0})
}

func TestAnEmptyListOfEventsPrintsNone(t *testing.T) {
	wantSame(t, configWith(t, "events = []", true, "").Print.Events, []tracker.EventType{})
}

func TestTheRunOutlivesItsReaderOnlyWithOtherOutputs(t *testing.T) {
	for args, want := range map[string]bool{"": false, "--osc-control 1": false, "--osc 1": true, "--osc 1 --keep-going=false": false, "--keep-going": true} {
		wantSame(t, configWith(t, "", true, args).Print.KeepGoing, want)
	}
	wantSame(t, configWith(t, "keep_going = false", true, "--osc 1").Print.KeepGoing, false)
}

func TestTheDelayComesFromTheFlagOrTheFile(t *testing.T) {
	wantSame(t, configWith(t, `delay = "2.5s"`, true, "").Delay, 2500*ms)
	wantSame(t, configWith(t, `delay = "2.5s"`, true, "--delay 0s").Delay, 0*ms)
}
