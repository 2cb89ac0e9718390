package outputs

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/entrain/entrain/configs"
	"github.com/entrain/entrain/stream/sink"
	"github.com/entrain/entrain/stream/sink/output"
	"github.com/entrain/entrain/tracker"
)

// A flag changes the outputs' settings. Those check its value, so it needs no limits of its own.
type flag struct {
	name, usage string
	isSwitch    bool
	live        bool  // it needs an input that comes at its own pace
	needs       *need // another output, or nil
	complete    cobra.CompletionFunc
	set         setter
}

// A need is an output without which a flag would do nothing.
type need struct {
	advice string
	met    func(output.Tables) bool
}

var (
	needsOSC      = &need{"a target; add --osc HOST:PORT", func(t output.Tables) bool { return len(t.OSC) > 0 }}
	needsMIDI     = &need{"an output; add --midi NAME", func(t output.Tables) bool { return len(t.MIDI) > 0 }}
	needsWeb      = &need{"the web monitor; add --web PORT, or --web 0.0.0.0:8080 to reach it from a phone", func(t output.Tables) bool { return t.Web.Address != "" }}
	needsResolume = &need{"a target; add --resolume HOST:PORT", func(t output.Tables) bool {
		return slices.ContainsFunc(t.OSC, func(o output.OSC) bool { return o.Resolume })
	}}
)

// flags are applied in this order, so each destination comes before the flags that change it.
var flags = []flag{
	{
		name: "events", usage: "which events to print, as a `list` of beat, tempo, state, onset, section and levels (default: beat,tempo,state)",
		set: addEvents, complete: completeEvents,
	}, {
		name: "keep-going", usage: "when the program that reads stdout ends, keep the other outputs running (default: true if there are any)", isSwitch: true,
		set: setOne(func(t *tables) **bool { return &t.KeepGoing }, optional(parseSwitch)),
	}, {
		name: "delay", usage: "send everything this `time` later, up to 10s, for speakers that lag the input", live: true,
		set: setOne(func(t *tables) *time.Duration { return &t.Delay }, parseTime),
	}, {
		name: "osc", usage: "send OSC to `HOST:PORT` (repeatable)", live: true,
		set: func(t *tables, typed string, first bool) error { return t.osc.choose(&t.OSC, typed, first, nil) },
	}, {
		name: "resolume", usage: "drive Resolume's tempo at `HOST:PORT`, usually port 7000 (repeatable)", live: true,
		set: func(t *tables, typed string, _ bool) error { // whoever adds it wants the other targets kept
			return t.osc.choose(&t.OSC, typed, false, func(o *output.OSC) { o.Resolume = true })
		},
	}, {
		name: "osc-phase", usage: "also send the beat's phase over OSC, 60 times a second", isSwitch: true, needs: needsOSC,
		set: setEach(oscTables, func(o *output.OSC) *bool { return &o.SendPhase }, parseSwitch),
	}, {
		name: "osc-levels", usage: "also send the bass, mid and high levels over OSC, about 30 times a second", isSwitch: true, needs: needsOSC,
		set: setEach(oscTables, func(o *output.OSC) *bool { return &o.SendLevels }, parseSwitch),
	}, {
		name: "resolume-resync", usage: "resync Resolume every `N` phrases, or with 0 only on locking and when the count moves (default 1)", needs: needsResolume,
		set: setEach(oscTables, func(o *output.OSC) *int { return &o.ResyncPhrases }, parseNumber),
	}, {
		name: "os2l", usage: "send beats to a lighting desk at `HOST:PORT`, or with 'auto' to each that is found and to QLC+ on this machine (repeatable)", live: true,
		set:      func(t *tables, typed string, first bool) error { return t.os2l.choose(&t.OS2L, typed, first, nil) },
		complete: cobra.FixedCompletions([]string{output.Auto}, cobra.ShellCompDirectiveNoFileComp),
	}, {
		name: "midi", usage: "send MIDI clock to the output whose name contains `PORT`, or with 'virtual' to a port of our own (repeatable)", live: true,
		set:      func(t *tables, typed string, first bool) error { return t.midi.choose(&t.MIDI, typed, first, nil) },
		complete: completeMIDI(sink.MIDIPorts),
	}, {
		name: "midi-note", usage: "also send note `N` to the MIDI outputs on each beat, louder on the first of a bar", needs: needsMIDI,
		set: setEach(midiTables, func(m *output.MIDI) **output.MIDINote { return &m.Note }, parseNote),
	}, {
		name: "midi-keep-clock", usage: "keep the MIDI clock running between songs", isSwitch: true, needs: needsMIDI,
		set: setEach(midiTables, func(m *output.MIDI) *bool { return &m.KeepClock }, parseSwitch),
	}, {
		name: "link", usage: "lead an Ableton Link session: tempo, beat and bar", isSwitch: true, live: true,
		set: setOne(func(t *tables) *bool { return &t.Link.Enabled }, parseSwitch),
	}, {
		name: "web", usage: "serve a monitor page and the events at `HOST:PORT`; a port alone is for this machine only", live: true,
		set: setOnce(func(t *tables) *string { return &t.Web.Address }, "there is one web monitor; to reach it from everywhere, give 0.0.0.0:PORT"),
	}, {
		name: "web-origin", usage: "let pages from this `origin`, or from any with *, read the web events (repeatable)", needs: needsWeb,
		set: func(t *tables, typed string, first bool) error { return add(&t.Web.Origins, first, typed) },
	}, {
		name: "web-url", usage: "the `URL` at which a reverse proxy serves the monitor page, for the QR code", needs: needsWeb,
		set: setOne(func(t *tables) *string { return &t.Web.URL }, parseText),
	}, {
		name: "web-control", usage: "give the monitor page buttons for tap, hold and the rest; they need a key, which is shown at the start", isSwitch: true, needs: needsWeb,
		set: setOne(func(t *tables) *bool { return &t.Web.Control }, parseSwitch),
	}, {
		name: "osc-control", usage: "obey OSC commands that come to `[HOST:]PORT`; a port alone is for this machine only", live: true,
		set: setOnce(func(t *tables) *string { return &t.OSCControl.Address }, "commands are taken at one address; to take them from everywhere, give 0.0.0.0:PORT"),
	}, {
		name: "midi-control", usage: "obey a pedal or a pad at the MIDI input whose name contains `PORT`; until the settings map them, any note is a tap", live: true,
		set: setOnce(func(t *tables) *string { return &t.MIDIControl.Port }, "commands are taken from one MIDI input"), complete: completeMIDI(sink.MIDIInputs),
	}, {
		name: "set-list", usage: "a table `file` with a song a row: its name, and optionally its BPM and its beats per bar", live: true,
		set: setOne(func(t *tables) *string { return &t.SetList }, parseText), complete: cobra.FixedCompletions(nil, cobra.ShellCompDirectiveDefault),
	},
}

// A setter is called for each of a flag's values in turn.
type setter = func(t *tables, typed string, first bool) error

func setOne[V any](field func(*tables) *V, parse func(string) (V, error)) setter {
	return func(t *tables, typed string, _ bool) (err error) {
		*field(t), err = parse(typed)
		return err
	}
}

// setOnce is for a flag that users may take for a repeatable one.
func setOnce(field func(*tables) *string, whyNotTwice string) setter {
	return func(t *tables, typed string, first bool) error {
		if !first {
			return errors.New(whyNotTwice)
		}
		return setOne(field, parseText)(t, typed, first)
	}
}

// setEach sets a key in every table of one kind.
func setEach[T, V any](list func(*tables) []T, field func(*T) *V, parse func(string) (V, error)) setter {
	return func(t *tables, typed string, _ bool) error {
		value, err := parse(typed)
		for i := range list(t) {
			*field(&list(t)[i]) = value
		}
		return err
	}
}

func oscTables(t *tables) []output.OSC   { return t.OSC }
func midiTables(t *tables) []output.MIDI { return t.MIDI }

// add has a flag's values replace the file's.
func add(list *[]string, first bool, values ...string) error {
	if first {
		*list = nil
	}
	*list = append(*list, values...)
	return nil
}

func addEvents(t *tables, typed string, first bool) error {
	names := strings.Fields(strings.ReplaceAll(typed, ",", " "))
	for _, name := range names {
		if _, err := tracker.ParseEventType(name); err != nil {
			return fmt.Errorf("there is no event %q; %w", name, err)
		}
	}
	if len(names) == 0 {
		return fmt.Errorf("choose from %s", strings.Join(tracker.EventNames(), ", "))
	}
	return add(&t.Events, first, names...)
}

func parseText(typed string) (string, error) {
	if strings.TrimSpace(typed) == "" {
		return "", errors.New("it needs a value")
	}
	return typed, nil
}

func parseSwitch(typed string) (bool, error) {
	on, err := strconv.ParseBool(typed)
	return on, reworded(err, "choose from true, false")
}

func parseNumber(typed string) (int, error) {
	number, err := strconv.Atoi(strings.TrimSpace(typed))
	return number, reworded(err, "give a whole number")
}

func parseTime(typed string) (time.Duration, error) {
	duration, err := configs.ParseDuration(typed)
	return duration, reworded(err, "give a time with its unit, such as 300ms or 2.5s")
}

func parseNote(typed string) (*output.MIDINote, error) {
	number, err := parseNumber(typed)
	return &output.MIDINote{Number: number}, reworded(err, "give a whole number from 0 to 127")
}

func optional[V any](parse func(string) (V, error)) func(string) (*V, error) {
	return func(typed string) (*V, error) {
		value, err := parse(typed)
		return &value, err
	}
}

func reworded(err error, advice string) error {
	if err != nil {
		return errors.New(advice)
	}
	return nil
}
