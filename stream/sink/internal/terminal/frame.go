package terminal

import (
	"cmp"
	"slices"
	"strings"

	"charm.land/lipgloss/v2"

	"github.com/entrain/entrain/stream/sink/internal/hub"
	"github.com/entrain/entrain/stream/sink/internal/plain"
	"github.com/entrain/entrain/tracker"
)

const (
	margin  = "  "
	logRows = 3
)

// A palette is plain without colour, so nothing may be told by colour alone.
type palette struct{ strong, faint, good, wait, bad, code lipgloss.Style }

func newPalette(colour bool) palette {
	if !colour {
		return palette{}
	}
	ink := lipgloss.NewStyle()
	return palette{
		strong: ink.Bold(true), faint: ink.Faint(true),
		good: ink.Foreground(lipgloss.Green), wait: ink.Foreground(lipgloss.Yellow), bad: ink.Foreground(lipgloss.BrightRed),
		code: ink.Foreground(lipgloss.BrightWhite).Background(lipgloss.Black),
	}
}

// A frame is all that the screen shows at one moment.
type frame struct {
	palette
	width, height int

	input  string
	view   hub.View
	beat   tracker.Event // the last, or zero while there are none
	flash  bool
	notice string // the last key's name
	sinks  []hub.Health
	log    []string

	askingToQuit bool
	remoteURL    string   // with the key, if the web monitor has controls
	remoteCode   []string // its QR code
	showingKey   bool
}

func (f frame) draw() string {
	lines := f.layOut()
	if f.showingKey {
		lines = f.keyScreen()
	}
	text := margin + strings.Join(lines, "\n"+margin)
	return lipgloss.NewStyle().MaxWidth(f.width).MaxHeight(f.height).Render(text)
}

// layOut makes the figures as large as the window allows. In a small one it gives up the spacing, then
// the log, then the large figures, until the rest fits.
func (f frame) layOut() (lines []string) {
	title := []string{f.strong.Render("entrain") + "  " + plain.Text(cmp.Or(f.view.Input.Name, f.input))}
	status, meters := []string{f.stateLine(), f.overridesLine()}, []string{f.confidenceLine(), f.levelLine(), f.bandsLine()}
	sinks, log, help := f.sinkLines(), f.logLines(), f.help()
	whole := func(scale int, log []string) []string {
		return spaced(title, f.largeTempo(scale), append(f.bar(scale), f.phrase()), append(status, meters...), sinks, log, help)
	}
	for scale := f.widestScale(); scale > 1; scale-- {
		// Room is kept for a full log, so that the figures do not shrink at the first warning.
		if len(whole(scale, make([]string, logRows))) <= f.height {
			return whole(scale, log)
		}
	}
	tempo, count := f.largeTempo(1), append(f.bar(1), f.phrase())
	for _, lines = range [][]string{
		whole(1, log),
		slices.Concat(spaced(title, tempo, count), status, meters, sinks, log, help),
		slices.Concat(title, tempo, count, status, meters, sinks, log, help),
		slices.Concat(title, tempo, count, status, meters, sinks, help),
		slices.Concat(f.smallTempo(), count[:1], status, count[2:], sinks, meters, title, help),
	} {
		if len(lines) <= f.height {
			break
		}
	}
	return lines
}

// spaced joins the parts that are not empty, with a blank line between them.
func spaced(parts ...[]string) (lines []string) {
	for _, part := range parts {
		if len(part) > 0 {
			lines = append(append(lines, ""), part...)
		}
	}
	return lines[1:]
}

// panel returns the width between the margins.
func (f frame) panel() int { return max(0, f.width-2*len(margin)) }

func (f frame) tone() lipgloss.Style {
	switch f.view.Timeline.State {
	case tracker.Locked:
		return f.good
	case tracker.Searching, tracker.Coasting:
		return f.wait
	case tracker.Disconnected:
		return f.bad
	}
	return f.faint
}
