// Package control carries a user's commands to the tracker and to Link, from the keyboard or a remote.
package control

import (
	"errors"
	"fmt"
	"math"
	"time"

	"github.com/entrain/entrain/tracker"
)

// Step is how far Earlier and Later move the beats: about the least shift of a flash that the eye notices.
const Step = 10 * time.Millisecond

// The names of the commands, as OSC addresses and web routes end.
const (
	Tap     = "tap"
	Halve   = "halve"
	Double  = "double"
	Hold    = "hold"
	Earlier = "earlier"
	Later   = "later"
	Nudge   = "nudge"
	Offset  = "offset"
	One     = "one"
	Phrase  = "phrase"
	Reset   = "reset"
	Link    = "link"
)

// ErrUnknown is the error for a name that is none of those.
var ErrUnknown = errors.New("the commands are tap, halve, double, hold, earlier, later, nudge, offset, one, phrase, reset and link")

// A kind says what a command makes of its value.
type kind int

const (
	unknown kind = iota
	button       // needs none, and 0 is its release
	toggle       // 0 is off, and without a value it turns over
	fader        // seconds, in place of the last
	wheel        // seconds, added to the last
)

var kinds = map[string]kind{
	Tap: button, Halve: button, Double: button, Earlier: button, Later: button, One: button, Phrase: button, Reset: button,
	Hold: toggle, Link: toggle, Offset: fader, Nudge: wheel,
}

// A Command is one thing that a user asks for.
type Command struct {
	Name  string
	Value *float64 // nil if none was given
	At    float64  // when it was given, in seconds of input
}

// Validate says why a command cannot be obeyed.
func (c Command) Validate() error {
	switch kind, limit := kinds[c.Name], tracker.MaxLead.Seconds(); {
	case kind == unknown:
		return ErrUnknown
	case c.Value != nil && math.IsNaN(*c.Value):
		return fmt.Errorf("the value of %s is not a number", c.Name)
	case (kind == fader || kind == wheel) && (c.Value == nil || math.Abs(*c.Value) > limit):
		return fmt.Errorf("%s needs a value in seconds, from %g to %g", c.Name, -limit, limit)
	}
	return nil
}

// atRest reports a button's release, or a wheel that stands still.
func (c Command) atRest() bool {
	return (kinds[c.Name] == button || kinds[c.Name] == wheel) && c.Value != nil && *c.Value == 0
}

// turns returns a toggle's new state.
func (c Command) turns(on bool) bool {
	if c.Value == nil {
		return !on
	}
	return *c.Value != 0
}

// Apply runs a valid command, on the tracker's goroutine.
func (c Command) Apply(t *tracker.Tracker) {
	switch c.Name {
	case Tap:
		t.Tap(c.At)
	case Halve:
		t.Halve()
	case Double:
		t.Double()
	case Hold:
		t.Hold(c.turns(t.Timeline().Held))
	case Earlier:
		nudge(t, -Step.Seconds())
	case Later:
		nudge(t, Step.Seconds())
	case Nudge:
		nudge(t, *c.Value)
	case Offset:
		setOffset(t, *c.Value)
	case One:
		t.MarkBarStart(c.At)
	case Phrase:
		t.MarkPhraseStart(c.At)
	case Reset:
		t.ResetOverrides()
	}
}

// nudge rounds the sum to microseconds, so that steps that cancel leave exactly 0.
func nudge(t *tracker.Tracker, seconds float64) {
	limit := tracker.MaxLead.Seconds()
	sum := math.Round((t.Timeline().Overrides.Nudge+seconds)*1e6) / 1e6
	setOffset(t, max(-limit, min(limit, sum)))
}

// setOffset goes by way of 0, since one nudge cannot span the whole range.
func setOffset(t *tracker.Tracker, seconds float64) {
	if present := t.Timeline().Overrides.Nudge; present != seconds {
		t.Nudge(-present)
		t.Nudge(seconds)
	}
}
