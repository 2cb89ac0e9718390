package terminal

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"charm.land/lipgloss/v2"

	"github.com/entrain/entrain/stream/control"
	"github.com/entrain/entrain/stream/sink/internal/plain"
	"github.com/entrain/entrain/tracker"
)

const (
	labelWidth   = 12
	readingWidth = 15
	leastBand    = 4 // cells of a band's meter
	meterRangeDB = 60
	sureFrom     = 0.5 // confidence
)

func (f frame) label(name string) string {
	return f.faint.Render(fmt.Sprintf("%-*s", labelWidth, name))
}

func (f frame) unsure() bool { return f.view.Timeline.Confidence < sureFrom }

// state tells a dead input from sound without a beat, and a doubtful beat from a sure one.
func (f frame) state() string {
	word := f.view.Timeline.State.String()
	switch state := f.view.Timeline.State; {
	case state == tracker.Silent && 20*math.Log10(f.view.Level) < -meterRangeDB:
		word = "no signal"
	case state == tracker.Silent:
		word = "no beat"
	case state == tracker.Locked && f.unsure():
		word = "unsure"
	}
	return f.tone().Render(word)
}

func (f frame) stateLines() []string {
	line := f.label("state") + f.state()
	if section := f.view.Timeline.Section; section != tracker.NoSection {
		line += "  " + f.strong.Render(strings.ToUpper(section.String()))
	}
	switch {
	case f.askingToQuit:
		line = f.bad.Render("Press q again to quit and stop all outputs.")
	case f.typed != "":
		line += "  [tempo " + f.strong.Render(f.typed+"_") + " and Enter]"
	case f.refusal != "":
		return f.wrap(f.notice+": "+f.refusal, f.bad)
	case f.notice != "":
		line += "  [" + f.notice + "]"
	}
	return []string{line}
}

func (f frame) wrap(text string, style ink) (lines []string) {
	for row := range strings.SplitSeq(lipgloss.Wrap(text, max(1, f.panel()), ""), "\n") {
		lines = append(lines, style.Render(row))
	}
	return lines
}

func (f frame) overrideLines() (lines []string) {
	names := strings.ReplaceAll(strings.ToUpper(strings.Join(control.Overrides(f.view.Timeline), ", ")), " MS", " ms")
	if names == "" {
		return []string{f.label("overrides") + f.faint.Render("none")}
	}
	label := "overrides"
	for row := range strings.SplitSeq(lipgloss.Wrap(names, max(1, f.panel()-labelWidth), ""), "\n") {
		lines, label = append(lines, f.label(label)+f.wait.Render(row)), ""
	}
	return lines
}

func (f frame) meterWidth() int { return max(0, f.panel()-labelWidth-readingWidth) }

func (f frame) meter(width int, share float64, style ink) string {
	filled := 0
	if share > 0 {
		filled = int(math.Round(min(share, 1) * float64(width)))
	}
	return style.Render(strings.Repeat("━", filled)) + f.faint.Render(strings.Repeat("·", width-filled))
}

func (f frame) confidenceLine() string {
	confidence := f.view.Timeline.Confidence
	return f.label("confidence") + f.meter(f.meterWidth(), confidence, f.tone()) + fmt.Sprintf("  %.2f", confidence)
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
	return f.label("level") + f.meter(f.meterWidth(), 1+dB/meterRangeDB, style) + reading
}

func (f frame) bandsLine() string {
	const names = len("bass ") + len("  mid ") + len("  high ")
	levels, width := f.view.Timeline.Levels, max(leastBand, (f.meterWidth()-names)/3)
	band := func(name string, share float64) string { return f.faint.Render(name) + f.meter(width, share, f.tone()) }
	return f.label("bands") + band("bass ", levels.Bass) + band("  mid ", levels.Mid) + band("  high ", levels.High)
}

func (f frame) sinkLines() (lines []string) {
	for _, sink := range f.sinks {
		line := f.good.Render("ok    ") + plain.Text(sink.Name)
		if sink.Problem != "" {
			line = f.bad.Render("DOWN  ") + plain.Text(sink.Name+": "+sink.Problem)
		} else if sink.Warning {
			line = f.wait.Render("warn  ") + plain.Text(sink.Name)
		}
		var notes []string
		if sink.Detail != "" {
			notes = append(notes, plain.Text(sink.Detail))
		}
		if sink.Dropped > 0 {
			notes = append(notes, fmt.Sprintf("%d dropped", sink.Dropped))
		}
		if len(notes) > 0 {
			line += f.faint.Render(" (" + strings.Join(notes, ", ") + ")")
		}
		lines = append(lines, line)
	}
	return lines
}

// logLines wraps the newest entries, as many as fit whole. The very newest may lose its end.
func (f frame) logLines() (lines []string) {
	for _, entry := range slices.Backward(f.log) {
		rows := f.wrap(entry, f.faint)
		if len(lines) > 0 && len(lines)+len(rows) > logRows {
			break
		}
		lines = append(rows[:min(len(rows), logRows)], lines...)
	}
	return lines
}

// help wraps between keys.
func (f frame) help() []string {
	lines := []string{""}
	keys := slices.Clip(f.keys)
	if f.remoteURL != "" {
		keys = append(keys, [2]string{"k", "remote's QR code"})
	}
	for _, key := range keys {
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
