package terminal

import (
	"os"

	"github.com/charmbracelet/x/ansi"
)

// An ink is the escape sequence of a text style, or empty for none. Lipgloss's styles measure all that
// they are given, which for a screen of block characters costs more than the tracker does.
type ink string

func (i ink) Render(text string) string {
	if i == "" {
		return text
	}
	return string(i) + text + ansi.ResetStyle
}

// A palette is plain without colour, so nothing may be told by colour alone.
type palette struct{ strong, faint, good, wait, bad, code ink }

func usesColour() bool { return os.Getenv("NO_COLOR") == "" }

func newPalette(colour bool) palette {
	if !colour {
		return palette{}
	}
	of := func(style ansi.Style) ink { return ink(style.String()) }
	var plain ansi.Style
	return palette{
		strong: of(plain.Bold()), faint: of(plain.Faint()),
		good: of(plain.ForegroundColor(ansi.Green)), wait: of(plain.ForegroundColor(ansi.Yellow)), bad: of(plain.ForegroundColor(ansi.BrightRed)),
		code: of(plain.ForegroundColor(ansi.BrightWhite).BackgroundColor(ansi.Black)),
	}
}
