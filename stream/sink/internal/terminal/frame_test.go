package terminal

import (
	"strings"
	"testing"

	"charm.land/lipgloss/v2"

	"github.com/entrain/entrain/stream/sink/internal/hub"
	"github.com/entrain/entrain/tracker"
)

func busyFrame(colour bool) frame {
	f := frame{
		palette: newPalette(colour), width: 80, height: 24, input: "USB Audio",
		beat:  tracker.Event{BPM: 127.96, BeatInBar: 2, BeatsPerBar: 4},
		sinks: []hub.Health{{Name: "osc 127.0.0.1:9000"}, {Name: "os2l 127.0.0.1:9996", Problem: "connection refused", Dropped: 3}},
		log:   []string{"one", "two", "three"},
	}
	f.view.Timeline = tracker.Timeline{State: tracker.Locked, Period: 0.5, Confidence: 0.82, Held: true}
	f.view.Level, f.view.Clipping = 0.5, true
	return f
}

func TestWithoutColourTheFrameStillTellsAll(t *testing.T) {
	f := busyFrame(false)
	dark := f.draw()
	figures := largeFigures("128.0")
	for _, want := range append(figures[:], "USB Audio", "locked", "TEMPO HELD", "0.82", "-6 dB  CLIP", "ok    osc 127.0.0.1:9000",
		"DOWN  os2l 127.0.0.1:9996: connection refused (3 dropped)", "░  ██████████████  ░", "1 beat one") {
		if !strings.Contains(dark, want) {
			t.Errorf("%q is missing from\n%s", want, dark)
		}
	}
	if f.flash = true; strings.Count(f.draw(), "█") < strings.Count(dark, "█")+50 {
		t.Errorf("no flash in\n%s", f.draw())
	}
	if strings.Contains(dark, "\x1b") || !strings.Contains(busyFrame(true).draw(), "\x1b[32m") {
		t.Error("colour does not follow the palette")
	}
}

func TestEachFigureLooksDifferent(t *testing.T) {
	seen := map[[figureRows]string]bool{}
	for _, char := range glyphOrder + ". " {
		seen[largeFigures(string(char))] = true
	}
	if len(seen) != len(glyphOrder)+2 {
		t.Errorf("only %d shapes", len(seen))
	}
}

func TestTheFrameFitsAnyTerminalAndKeepsTheTempo(t *testing.T) {
	f := busyFrame(true)
	for _, f.width = range []int{1, 5, 20, 40, 46, 47, 66, 200} {
		for _, f.height = range []int{1, 3, 8, 17, 22, 60} {
			text := f.draw()
			if width, height := lipgloss.Size(text); width > f.width || height > f.height {
				t.Errorf("%d by %d on a terminal of %d by %d", width, height, f.width, f.height)
			}
			if f.width >= 20 && !strings.Contains(text, "BPM") {
				t.Errorf("no tempo at %d by %d:\n%s", f.width, f.height, text)
			}
		}
	}
}

func TestNamesStayText(t *testing.T) {
	const name, shown = "Café \"A\"\x1b]0;x\a\x1b[2J\r\n\u202e\x9b", `Café "A"\x1b]0;x\a\x1b[2J\r\n\u202e\x9b`
	f := busyFrame(false)
	f.width, f.input, f.sinks = 200, name, []hub.Health{{Name: name, Problem: name}}
	if text := f.draw(); strings.Count(text, shown) != 3 || strings.ContainsAny(text, "\x1b\a\r\u202e") {
		t.Errorf("drew %q", text)
	}
}
