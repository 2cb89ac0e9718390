package terminal

import (
	"cmp"
	"slices"
	"strings"

	"github.com/charmbracelet/x/ansi"

	"github.com/entrain/entrain/stream/sink/internal/hub"
	"github.com/entrain/entrain/stream/sink/internal/plain"
	"github.com/entrain/entrain/tracker"
)

const (
	margin  = "  "
	logRows = 3
)

// A frame is all that the screen shows at one moment.
type frame struct {
	palette
	width, height int

	input   string
	view    hub.View
	beat    tracker.Event // the last, or zero while there are none
	flash   bool
	notice  string      // the last key's name
	refusal string      // why that key did nothing
	typed   string      // the start of a tempo
	song    string      // of the set list
	keys    [][2]string // each with its label
	sinks   []hub.Health
	log     []string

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
	lines = lines[:min(len(lines), f.height)]
	var previous, clipped string
	for i, line := range lines {
		if line != previous { // large figures repeat each row
			previous, clipped = line, ansi.Truncate(margin+line, f.width, "")
		}
		lines[i] = clipped
	}
	return strings.Join(lines, "\n")
}

// layOut makes the figures as large as the window allows. In a small one it gives up the spacing, then
// the log, then the large figures, until the rest fits.
func (f frame) layOut() (lines []string) {
	title := []string{f.strong.Render("entrain") + "  " + plain.Text(cmp.Or(f.view.Input.Name, f.input))}
	status := slices.Concat(f.stateLines(), f.overrideLines())
	if f.song != "" {
		status = append(status, f.label("song")+f.strong.Render(plain.Text(f.song)))
	}
	meters := []string{f.confidenceLine(), f.levelLine(), f.bandsLine()}
	sinks, log, help := f.sinkLines(), f.logLines(), f.help()
	tempo, count := f.largeTempo(1), append(f.bar(1), f.phrase())
	// Room is kept for a full log, so that the figures do not shrink at the first warning.
	spareRows := f.height - len(spaced(title, tempo, count, slices.Concat(status, meters), sinks, make([]string, logRows), help))
	if scale := min(f.widestScale(), 1+spareRows/(figureRows+1)); scale > 1 {
		tempo, count = f.largeTempo(scale), append(f.bar(scale), f.phrase())
	}
	for _, lines = range [][]string{
		spaced(title, tempo, count, slices.Concat(status, meters), sinks, log, help),
		slices.Concat(spaced(title, tempo, count), status, meters, sinks, log, help),
		slices.Concat(title, tempo, count, status, meters, sinks, log, help),
		slices.Concat(title, spaced(tempo, count), status, meters, sinks, help),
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

func (f frame) tone() ink {
	switch f.view.Timeline.State {
	case tracker.Locked:
		if f.unsure() {
			return f.wait
		}
		return f.good
	case tracker.Searching, tracker.Coasting:
		return f.wait
	case tracker.Disconnected:
		return f.bad
	}
	return f.faint
}
