package terminal

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"charm.land/lipgloss/v2"

	"github.com/entrain/entrain/stream/sink/internal/hub"
	"github.com/entrain/entrain/stream/sink/internal/plain"
	"github.com/entrain/entrain/tracker"
)

const (
	margin       = "  "
	panelWidth   = 62 // cells: of the figures with their lamp, the bar and the meters
	figuresWidth = 41 // with their unit
	meterRangeDB = 60
)

// A palette is plain without colour, so nothing may be told by colour alone.
type palette struct{ strong, faint, good, wait, bad lipgloss.Style }

func newPalette(colour bool) palette {
	if !colour {
		return palette{}
	}
	ink := lipgloss.NewStyle()
	return palette{
		strong: ink.Bold(true), faint: ink.Faint(true),
		good: ink.Foreground(lipgloss.Green), wait: ink.Foreground(lipgloss.Yellow), bad: ink.Foreground(lipgloss.BrightRed),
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
}

// draw gives up the log, then the spacing, then the large figures, until the rest fits.
func (f frame) draw() string {
	title := []string{f.strong.Render("entrain") + "  " + plain.Text(f.input)}
	status := []string{f.stateLine(), f.confidenceLine(), f.levelLine()}
	large, small, bar, sinks, help := f.largeTempo(), f.smallTempo(), f.bar(), f.sinkLines(), f.help()
	if f.panel() < figuresWidth+2 {
		large = small
	}
	var lines []string
	for _, lines = range [][]string{
		spaced(title, large, bar, status, sinks, f.logLines(), help),
		spaced(title, large, bar, status, sinks, help),
		slices.Concat(title, large, bar, status, sinks, help),
		slices.Concat(small, bar[:1], status, title, sinks, help),
	} {
		if len(lines) <= f.height {
			break
		}
	}
	text := margin + strings.Join(lines, "\n"+margin)
	return lipgloss.NewStyle().MaxWidth(f.width).MaxHeight(f.height).Render(text)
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

func (f frame) panel() int { return max(0, min(panelWidth, f.width-2*len(margin))) }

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

func (f frame) tempo() string {
	if !f.view.Beating() {
		return "---.-"
	}
	// The beat's tempo stands still long enough to be read, and is what the other sinks were told.
	return fmt.Sprintf("%5.1f", cmp.Or(f.beat.BPM, f.view.Timeline.BPM()))
}

func (f frame) lamp(width int) string {
	if f.flash {
		return f.strong.Render(strings.Repeat("█", width))
	}
	return f.faint.Render(strings.Repeat("░", width))
}

func (f frame) largeTempo() []string {
	figures := largeFigures(f.tempo())
	lampWidth := max(0, min(f.panel()-figuresWidth, panelWidth/4-1))
	rows := make([]string, len(figures))
	for i, row := range figures {
		unit := ""
		if i == len(figures)-1 {
			unit = "BPM"
		}
		rows[i] = f.tone().Render(row) + fmt.Sprintf("%-*s", max(0, f.panel()-lampWidth-lipgloss.Width(row)), unit) + f.lamp(lampWidth)
	}
	return rows
}

func (f frame) smallTempo() []string {
	return []string{f.tone().Render(f.tempo()) + " BPM  " + f.lamp(4)}
}

// bar returns a cell for each beat, the present one filled, and a row with their numbers.
func (f frame) bar() []string {
	beats := f.beat.BeatsPerBar
	if beats == 0 {
		return []string{f.faint.Render(strings.Repeat("░", f.panel())), f.faint.Render("no bar yet")}
	}
	width := max(1, (f.panel()+2)/beats-2)
	var cells, numbers []string
	for place := 1; place <= beats; place++ {
		style, fill := f.faint, "░"
		if place == f.beat.BeatInBar {
			style, fill = f.tone(), "█"
		}
		cells = append(cells, style.Render(strings.Repeat(fill, width)))
		numbers = append(numbers, style.Render(lipgloss.PlaceHorizontal(width, lipgloss.Center, strconv.Itoa(place))))
	}
	return []string{strings.Join(cells, "  "), strings.Join(numbers, "  ")}
}

func (f frame) label(name string) string { return f.faint.Render(fmt.Sprintf("%-12s", name)) }

func (f frame) stateLine() string {
	line := f.label("state") + f.tone().Render(f.view.Timeline.State.String())
	if f.view.Timeline.Held {
		line += "  " + f.strong.Render("TEMPO HELD")
	}
	if f.notice != "" {
		line += "  [" + f.notice + "]"
	}
	return line
}

func (f frame) meter(name string, share float64, style lipgloss.Style) string {
	const labelAndReading = 26
	width := max(0, f.panel()-labelAndReading)
	filled := 0
	if share > 0 {
		filled = int(math.Round(min(share, 1) * float64(width)))
	}
	return f.label(name) + style.Render(strings.Repeat("━", filled)) + f.faint.Render(strings.Repeat("·", width-filled))
}

func (f frame) confidenceLine() string {
	confidence := f.view.Timeline.Confidence
	return f.meter("confidence", confidence, f.tone()) + fmt.Sprintf("  %.2f", confidence)
}

func (f frame) levelLine() string {
	dB := 20 * math.Log10(f.view.Level)
	style, reading := f.strong, "  no signal"
	if dB > -99 {
		reading = fmt.Sprintf("  %d dB", int(math.Round(dB)))
	}
	if f.view.Clipping {
		style, reading = f.bad, reading+"  "+f.bad.Render("CLIP")
	}
	return f.meter("level", 1+dB/meterRangeDB, style) + reading
}

func (f frame) sinkLines() (lines []string) {
	for _, sink := range f.sinks {
		line := f.good.Render("ok    ") + plain.Text(sink.Name)
		if sink.Problem != "" {
			line = f.bad.Render("DOWN  ") + plain.Text(sink.Name+": "+sink.Problem)
		}
		if sink.Dropped > 0 {
			line += f.faint.Render(fmt.Sprintf(" (%d dropped)", sink.Dropped))
		}
		lines = append(lines, line)
	}
	return lines
}

func (f frame) logLines() (lines []string) {
	for _, line := range f.log {
		lines = append(lines, f.faint.Render(line))
	}
	return lines
}

// help wraps between keys.
func (f frame) help() []string {
	lines := []string{""}
	for _, key := range keyHelp {
		item := f.strong.Render(key[0]) + " " + f.faint.Render(key[1])
		if last := &lines[len(lines)-1]; *last == "" {
			*last = item
		} else if lipgloss.Width(margin+*last+"  "+item) <= f.width {
			*last += "  " + item
		} else {
			lines = append(lines, item)
		}
	}
	return lines
}
