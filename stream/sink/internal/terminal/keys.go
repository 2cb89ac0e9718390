package terminal

import "github.com/entrain/entrain/stream/control"

// keyHelp is the foot of the screen.
var keyHelp = [...][2]string{
	{"q", "quit"}, {"space", "tap"}, {"-", "halve"}, {"+", "double"}, {"h", "hold"}, {"←→", "nudge"},
	{"1", "beat one"}, {"p", "phrase start"}, {"r", "reset"},
}

// commandFor returns the name of a key's command, or "", and what the screen calls it.
func commandFor(key string) (name, notice string) {
	switch key {
	case "space", "t":
		return control.Tap, "tap"
	case "-", "/":
		return control.Halve, "halve"
	case "+", "=", "*":
		return control.Double, "double"
	case "h":
		return control.Hold, "hold"
	case "left":
		return control.Earlier, control.Step.String() + " earlier"
	case "right":
		return control.Later, control.Step.String() + " later"
	case "1", "enter":
		return control.One, "beat one"
	case "p":
		return control.Phrase, "phrase start"
	case "r":
		return control.Reset, "reset"
	case "l":
		return control.Link, "Link"
	}
	return "", ""
}
