package terminal

import (
	"time"

	"github.com/entrain/entrain/stream/sink/internal/control"
)

// nudgeStep is about the least shift of a flash that the eye notices.
const nudgeStep = 10 * time.Millisecond

// keyHelp is the foot of the screen.
var keyHelp = [...][2]string{
	{"q", "quit"}, {"space", "tap"}, {"-", "halve"}, {"+", "double"}, {"h", "hold"}, {"←→", "nudge"},
	{"1", "beat one"}, {"p", "phrase start"}, {"r", "reset"},
}

// commandFor returns what a key, pressed at some seconds of input, does and is called, or nil.
func commandFor(key string, at float64) (control.Command, string) {
	command := func(name string, value *float64) control.Command {
		c, _ := control.New(name, value, at) // every name and value below is valid
		return c
	}
	switch key {
	case "space", "t":
		return command(control.Tap, nil), "tap"
	case "-", "/":
		return command(control.Halve, nil), "halve"
	case "+", "=", "*":
		return command(control.Double, nil), "double"
	case "h":
		return command(control.Hold, nil), "hold"
	case "left":
		return command(control.Nudge, new(-nudgeStep.Seconds())), nudgeStep.String() + " earlier"
	case "right":
		return command(control.Nudge, new(nudgeStep.Seconds())), nudgeStep.String() + " later"
	case "1", "enter":
		return command(control.One, nil), "beat one"
	case "p":
		return command(control.Phrase, nil), "phrase start"
	case "r":
		return command(control.Reset, nil), "reset"
	}
	return nil, ""
}
