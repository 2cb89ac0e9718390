// Package control defines the commands by which a user overrules the tracker and works the rig, and
// carries them to the tracker's goroutine. Its sources are the terminal, OSC, MIDI, the web pages and
// the libraries. It is pure Go, so that it also builds for WebAssembly.
package control

import (
	"fmt"
	"math"
	"time"

	"github.com/entrain/entrain/tracker"
)

// Step is how far Earlier and Later move the beats: about the least shift of a flash that the eye notices.
const Step = 10 * time.Millisecond

const maxOffset = float64(tracker.MaxLead) / float64(time.Second)

// The names of the commands, as OSC addresses and web routes end.
const (
	Tap      = "tap"
	BPM      = "bpm"
	Halve    = "halve"
	Double   = "double"
	Hold     = "hold"
	Earlier  = "earlier"
	Later    = "later"
	Nudge    = "nudge"
	Offset   = "offset"
	One      = "one"
	Phrase   = "phrase"
	Reset    = "reset"
	Link     = "link"
	Start    = "start"
	Stop     = "stop"
	Next     = "next"
	Previous = "previous"
)

// A Kind says what a command makes of its value.
type Kind int

// The kinds of value.
const (
	Button Kind = iota + 1 // needs none, and 0 is its release
	Toggle                 // 0 is off, and without a value it turns over
	Number                 // from Min to Max, in place of the last
	Wheel                  // from Min to Max, added to the last
)

// A Definition describes a command.
type Definition struct {
	Name  string
	Label string // for a button or a key
	Help  string
	Keys  []string // in the monitors; the first is the one that is shown

	Kind     Kind
	Min, Max float64
	Unit     string

	// A command has one of these. The second runs at once, even while the input has stalled.
	onTracker func(*tracker.Tracker, *Rig, Command) error
	onRig     func(*Rig, Command)
	needs     func(*Rig) error // nil if the tracker is enough
}

// Commands lists every command.
var Commands = []Definition{
	{
		Name: Tap, Label: "tap", Help: "set the tempo and the beat, from the third tap in a row", Keys: []string{"space", "t"}, Kind: Button,
		onTracker: func(t *tracker.Tracker, _ *Rig, c Command) error { t.Tap(c.At); return nil },
	}, {
		Name: BPM, Label: "tempo", Help: "set the tempo", Kind: Number, Min: tracker.LowestBPM, Max: tracker.HighestBPM, Unit: "BPM",
		onTracker: func(t *tracker.Tracker, _ *Rig, c Command) error { return t.SetBPM(*c.Value) },
	}, {
		Name: Halve, Label: "halve", Help: "halve the tempo, until other music begins", Keys: []string{"-", "/"}, Kind: Button,
		onTracker: func(t *tracker.Tracker, _ *Rig, _ Command) error { return t.Halve() },
	}, {
		Name: Double, Label: "double", Help: "double the tempo, until other music begins", Keys: []string{"+", "=", "*"}, Kind: Button,
		onTracker: func(t *tracker.Tracker, _ *Rig, _ Command) error { return t.Double() },
	}, {
		Name: Hold, Label: "hold", Help: "keep the tempo, and keep the beats coming whatever is heard", Keys: []string{"h"}, Kind: Toggle,
		onTracker: func(t *tracker.Tracker, _ *Rig, c Command) error { t.Hold(c.turns(t.Timeline().Held)); return nil },
	}, {
		Name: Earlier, Label: "earlier", Help: "move the beats 10 ms earlier", Keys: []string{"left"}, Kind: Button,
		onTracker: func(t *tracker.Tracker, _ *Rig, _ Command) error { return nudge(t, -Step.Seconds()) },
	}, {
		Name: Later, Label: "later", Help: "move the beats 10 ms later", Keys: []string{"right"}, Kind: Button,
		onTracker: func(t *tracker.Tracker, _ *Rig, _ Command) error { return nudge(t, Step.Seconds()) },
	}, {
		Name: Nudge, Label: "nudge", Help: "add to the beats' offset, for a jog wheel", Kind: Wheel, Min: -maxOffset, Max: maxOffset, Unit: "seconds",
		onTracker: func(t *tracker.Tracker, _ *Rig, c Command) error { return nudge(t, *c.Value) },
	}, {
		Name: Offset, Label: "offset", Help: "set the beats' whole offset, for a fader", Kind: Number, Min: -maxOffset, Max: maxOffset, Unit: "seconds",
		onTracker: func(t *tracker.Tracker, _ *Rig, c Command) error { setOffset(t, *c.Value); return nil },
	}, {
		Name: One, Label: "beat one", Help: "mark the nearest beat as the first of a bar", Keys: []string{"1", "enter"}, Kind: Button,
		onTracker: func(t *tracker.Tracker, _ *Rig, c Command) error { return t.MarkBarStart(c.At) },
	}, {
		Name: Phrase, Label: "phrase start", Help: "mark the nearest beat as the first of a phrase", Keys: []string{"p"}, Kind: Button,
		onTracker: func(t *tracker.Tracker, _ *Rig, c Command) error { return t.MarkPhraseStart(c.At) },
	}, {
		Name: Reset, Label: "reset", Help: "undo all corrections", Keys: []string{"r"}, Kind: Button,
		onTracker: func(t *tracker.Tracker, _ *Rig, _ Command) error { t.ResetOverrides(); return nil },
	}, {
		Name: Link, Label: "lead Link", Help: "lead the Link session, or leave it alone", Keys: []string{"l"}, Kind: Toggle,
		onRig: func(r *Rig, c Command) { r.Link.Store(c.turns(r.Link.Load())) }, needs: (*Rig).checkLink,
	}, {
		Name: Start, Label: "start", Help: "start the MIDI sequencer", Keys: []string{"s"}, Kind: Button,
		onRig: func(r *Rig, _ Command) { r.Transport.Start() }, needs: (*Rig).checkTransport,
	}, {
		Name: Stop, Label: "stop", Help: "stop the MIDI sequencer", Keys: []string{"x"}, Kind: Button,
		onRig: func(r *Rig, _ Command) { r.Transport.Stop() }, needs: (*Rig).checkTransport,
	}, {
		Name: Next, Label: "next song", Help: "choose the set list's next song", Keys: []string{"n"}, Kind: Button,
		onTracker: func(t *tracker.Tracker, r *Rig, _ Command) error { return r.moveInSetList(t, 1) }, needs: (*Rig).checkSetList,
	}, {
		Name: Previous, Label: "previous song", Help: "choose the set list's previous song", Keys: []string{"b"}, Kind: Button,
		onTracker: func(t *tracker.Tracker, r *Rig, _ Command) error { return r.moveInSetList(t, -1) }, needs: (*Rig).checkSetList,
	},
}

// nudge rounds the sum to microseconds, so that steps that cancel leave exactly 0.
func nudge(t *tracker.Tracker, seconds float64) error {
	present := t.Timeline().Overrides.Nudge
	if math.Abs(present) == maxOffset && present*seconds > 0 {
		return fmt.Errorf("the offset is at its limit of %g seconds", present)
	}
	setOffset(t, max(-maxOffset, min(maxOffset, math.Round((present+seconds)*1e6)/1e6)))
	return nil
}

// setOffset goes by way of 0, since one nudge cannot span the whole range.
func setOffset(t *tracker.Tracker, seconds float64) {
	if present := t.Timeline().Overrides.Nudge; present != seconds {
		t.Nudge(-present)
		t.Nudge(seconds)
	}
}
