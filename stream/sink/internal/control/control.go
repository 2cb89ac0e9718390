// Package control carries a user's corrections to the tracker, from the keyboard or a remote.
package control

import (
	"errors"
	"fmt"
	"math"

	"github.com/entrain/entrain/tracker"
)

// commandsWaiting is more than anyone gives in one block of input.
const commandsWaiting = 64

// The names of the commands, as OSC addresses and web routes end.
const (
	Tap    = "tap"
	Halve  = "halve"
	Double = "double"
	Hold   = "hold"
	Nudge  = "nudge"
	One    = "one"
	Phrase = "phrase"
	Reset  = "reset"
)

// ErrUnknown is the error for a name that is none of those.
var ErrUnknown = errors.New("the commands are tap, halve, double, hold, nudge, one, phrase and reset")

// A Command is to be run on the tracker's goroutine.
type Command func(*tracker.Tracker)

// New returns a command that was given at some seconds of input. Its value may be nil.
//
// Nudge takes seconds. Hold takes 0 for off, and without a value turns over. The others are triggers,
// for which 0 is a button's release: the command is then nil.
func New(name string, value *float64, at float64) (Command, error) {
	triggers := map[string]Command{
		Tap:    func(t *tracker.Tracker) { t.Tap(at) },
		Halve:  (*tracker.Tracker).Halve,
		Double: (*tracker.Tracker).Double,
		One:    func(t *tracker.Tracker) { t.MarkBarStart(at) },
		Phrase: func(t *tracker.Tracker) { t.MarkPhraseStart(at) },
		Reset:  (*tracker.Tracker).ResetOverrides,
	}
	switch limit := tracker.MaxLead.Seconds(); {
	case name != Hold && name != Nudge && triggers[name] == nil:
		return nil, ErrUnknown
	case value != nil && math.IsNaN(*value):
		return nil, fmt.Errorf("the value of %s is not a number", name)
	case name == Nudge && (value == nil || math.Abs(*value) > limit):
		return nil, fmt.Errorf("nudge needs a value in seconds, from %g to %g", -limit, limit)
	case name == Nudge:
		return func(t *tracker.Tracker) { t.Nudge(*value) }, nil
	case name == Hold && value == nil:
		return func(t *tracker.Tracker) { t.Hold(!t.Timeline().Held) }, nil
	case name == Hold:
		return func(t *tracker.Tracker) { t.Hold(*value != 0) }, nil
	case value != nil && *value == 0:
		return nil, nil
	}
	return triggers[name], nil
}

// A Queue holds commands until the tracker's goroutine runs them.
type Queue chan Command

// NewQueue returns an empty queue.
func NewQueue() Queue { return make(Queue, commandsWaiting) }

// Offer never waits. It reports false if the queue is full, as when the input has stalled.
func (q Queue) Offer(c Command) bool {
	select {
	case q <- c:
		return true
	default:
		return false
	}
}

// Run runs the commands that are waiting.
func (q Queue) Run(t *tracker.Tracker) {
	for range len(q) {
		(<-q)(t)
	}
}
