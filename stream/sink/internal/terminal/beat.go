package terminal

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"charm.land/lipgloss/v2"

	"github.com/entrain/entrain/stream/sink/internal/hub"
)

// Widths in cells, at a scale of 1.
const (
	figuresWidth = 36
	unitWidth    = 5
	lampWidth    = 14
	leastLamp    = 2
)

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

// widestScale returns the largest scale at which the figures and a lamp fit the window's width.
func (f frame) widestScale() int { return (f.panel() - unitWidth) / (figuresWidth + leastLamp) }

func (f frame) largeTempo(scale int) []string {
	if scale > f.widestScale() {
		return f.smallTempo()
	}
	rows := largeFigures(f.tempo(), scale)
	beside := f.panel() - figuresWidth*scale
	lamp := min(beside-unitWidth, lampWidth*scale)
	for i, row := range rows {
		unit := ""
		if i == len(rows)-1 {
			unit = "BPM"
		}
		rows[i] = f.tone().Render(row) + fmt.Sprintf("%-*s", beside-lamp, unit) + f.lamp(lamp)
	}
	return rows
}

func (f frame) smallTempo() []string {
	return []string{f.tone().Render(f.tempo()) + " BPM  " + f.lamp(4)}
}

// bar returns a cell for each beat, scale rows high with the present one filled, and a row with their numbers.
func (f frame) bar(scale int) []string {
	beats := f.beat.BeatsPerBar
	if beats == 0 {
		return append(slices.Repeat([]string{f.faint.Render(strings.Repeat("░", f.panel()))}, scale), f.faint.Render("no bar yet"))
	}
	gap := "  "
	if f.panel() < beats*len("12  ") {
		gap = " "
	}
	width := max(1, (f.panel()+len(gap))/beats-len(gap))
	var cells, numbers []string
	for place := 1; place <= beats; place++ {
		style, fill := f.faint, "░"
		if place == f.beat.BeatInBar {
			style, fill = f.tone(), "█"
		}
		cells = append(cells, style.Render(strings.Repeat(fill, width)))
		number := strconv.Itoa(place)
		number = number[max(0, len(number)-width):] // a cell one wide has the last digit
		numbers = append(numbers, style.Render(lipgloss.PlaceHorizontal(width, lipgloss.Center, number)))
	}
	return append(slices.Repeat([]string{strings.Join(cells, gap)}, scale), strings.Join(numbers, gap))
}

// phrase returns a cell for each bar, filled up to the present one.
func (f frame) phrase() string {
	width := max(1, (f.meterWidth()+1)/hub.BarsPerPhrase-1)
	var cells []string
	for place := 1; place <= hub.BarsPerPhrase; place++ {
		if place <= f.beat.BarInPhrase {
			cells = append(cells, f.strong.Render(strings.Repeat("■", width)))
		} else {
			cells = append(cells, f.faint.Render(strings.Repeat("·", width)))
		}
	}
	reading := f.faint.Render("not yet known")
	if f.beat.BarInPhrase > 0 {
		reading = fmt.Sprintf("bar %d of %d", f.beat.BarInPhrase, hub.BarsPerPhrase)
	} else if beats := f.beat.BeatsPerBar; beats != 0 && beats != 4 { // the tracker finds phrases only in bars of 4
		reading = f.faint.Render("p to mark it")
	}
	return f.label("phrase") + lipgloss.PlaceHorizontal(f.meterWidth(), lipgloss.Left, strings.Join(cells, " ")) + "  " + reading
}
