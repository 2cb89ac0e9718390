package terminal

import (
	"time"

	"github.com/entrain/entrain/tracker"
)

// nudgeStep is about the least shift of a flash that the eye notices.
const nudgeStep = 10 * time.Millisecond

// A Command is a pressed key, to be run on the tracker's goroutine.
type Command func(*tracker.Tracker)

// keyHelp is the foot of the screen.
var keyHelp = [...][2]string{
	{"q", "quit"}, {"space", "tap"}, {"-", "halve"}, {"+", "double"}, {"h", "hold"}, {"←→", "nudge"}, {"1", "beat one"},
}

// commandFor returns what a key, pressed at some seconds of input, does and is called, or nil.
func commandFor(key string, at float64) (Command, string) {
	switch key {
	case "space", "t":
		return func(t *tracker.Tracker) { t.Tap(at) }, "tap"
	case "-", "/":
		return (*tracker.Tracker).Halve, "halve"
	case "+", "=", "*":
		return (*tracker.Tracker).Double, "double"
	case "h":
		return func(t *tracker.Tracker) { t.Hold(!t.Timeline().Held) }, "hold"
	case "left":
		return func(t *tracker.Tracker) { t.Nudge(-nudgeStep.Seconds()) }, nudgeStep.String() + " earlier"
	case "right":
		return func(t *tracker.Tracker) { t.Nudge(nudgeStep.Seconds()) }, nudgeStep.String() + " later"
	case "1", "enter":
		return func(t *tracker.Tracker) { t.MarkBarStart(at) }, "beat one"
	}
	return nil, ""
}
