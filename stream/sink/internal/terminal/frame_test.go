package terminal

import (
	"strings"
	"testing"

	"charm.land/lipgloss/v2"

	"github.com/entrain/entrain/stream/control"
	"github.com/entrain/entrain/stream/sink/internal/hub"
	"github.com/entrain/entrain/tracker"
)

func busyFrame(colour bool) frame {
	f := frame{
		palette: newPalette(colour), width: 80, height: 24, input: "USB Audio",
		beat: tracker.Event{BPM: 127.96, BeatInBar: 2, BeatsPerBar: 4, BarInPhrase: 5},
		sinks: []hub.Health{{Name: "osc 127.0.0.1:9000"}, {Name: "os2l 127.0.0.1:9996", Problem: "connection refused", Dropped: 3},
			{Name: "recording set.wav", Detail: "1:02:03"}},
		keys: keyHelp(&control.Rig{}),
		log:  []string{"one", "two", "three"},
	}
	f.view.Timeline = tracker.Timeline{State: tracker.Locked, Period: 0.5, Confidence: 0.82, Held: true, Section: tracker.Break}
	f.view.Timeline.Overrides = tracker.Overrides{TempoFactor: 0.5, Nudge: -0.02, Tapped: true, BarMarked: true, PhraseMarked: true}
	f.view.Level, f.view.Clipping = 0.5, true
	return f
}

func TestWithoutColourTheFrameStillTellsAll(t *testing.T) {
	f := busyFrame(false)
	dark := f.draw()
	figures := largeFigures("128.0", 1)
	for _, want := range append(figures, "USB Audio", "locked  BREAK", "bar 5 of 8", "recording set.wav (1:02:03)",
		"HALVED, NUDGED -20 ms, TEMPO HELD, TAPPED, PHRASE MARKED", "0.82", "-6 dB  CLIP", "ok    osc 127.0.0.1:9000",
		"DOWN  os2l 127.0.0.1:9996: connection refused (3 dropped)", "░  █████████████████  ░", "1 beat one") {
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
	seen := map[string]bool{}
	for _, char := range glyphOrder + ". " {
		seen[strings.Join(largeFigures(string(char), 1), "\n")] = true
	}
	if len(seen) != len(glyphOrder)+2 {
		t.Errorf("only %d shapes", len(seen))
	}
}

func TestTheFrameFitsAnyTerminalAndKeepsTheTempo(t *testing.T) {
	f := busyFrame(true)
	for _, f.width = range []int{1, 5, 20, 40, 46, 47, 66, 85, 200} {
		for _, f.height = range []int{1, 3, 8, 17, 22, 40, 60} {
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

func TestTheLayoutGrowsWithTheWindow(t *testing.T) {
	f := busyFrame(false)
	f.width, f.height = 200, 55
	text := f.draw()
	if width, height := lipgloss.Size(text); width < 190 || height < 45 || !strings.Contains(text, largeFigures("128.0", 5)[0]) {
		t.Errorf("%d by %d:\n%s", width, height, text)
	}
}

func TestAWarningKeepsItsReceiversNameAt80Columns(t *testing.T) {
	f := busyFrame(false)
	f.log = append(f.log, `21:03:11 WRN os2l desk.local:9996: receiver is down; still trying problem="connection refused" sink="os2l desk.local:9996"`)
	if text := f.draw(); !strings.Contains(text, "WRN os2l desk.local:9996: receiver is down") || !strings.Contains(text, `sink="os2l desk.local:9996"`) {
		t.Errorf("drew\n%s", text)
	}
}

func TestTheRemotesQRCodeFitsAStandardTerminal(t *testing.T) {
	f := busyFrame(false)
	f.remoteURL = "http://192.168.100.200:48080/?key=ABCDEFGHIJKLMNOPQRSTUVWXYZ"
	f.remoteCode, f.showingKey = f.qrCode(f.remoteURL), true
	if text := f.draw(); !strings.Contains(text, f.remoteURL) || !strings.Contains(text, f.remoteCode[len(f.remoteCode)-1]) {
		t.Errorf("drew\n%s", text)
	}
	if f.height = 12; strings.Contains(f.draw(), f.remoteCode[3]) || !strings.Contains(f.draw(), f.remoteURL) {
		t.Errorf("a code that is cut off is of no use:\n%s", f.draw())
	}
}

func TestEachBeatOfAnyBarHasItsCellAboveItsNumber(t *testing.T) {
	f := busyFrame(false)
	f.beat.BarInPhrase = 0
	for _, f.width = range []int{28, 40, 52, 80, 200} {
		for beats := tracker.MinBeatsPerBar; beats <= tracker.MaxBeatsPerBar; beats++ {
			f.beat.BeatInBar, f.beat.BeatsPerBar = beats, beats
			rows := f.bar(1)
			cells, numbers := strings.Fields(rows[0]), strings.Fields(rows[1])
			if len(cells) != beats || len(numbers) != beats || !strings.HasPrefix(cells[beats-1], "█") ||
				lipgloss.Width(rows[0]) > f.panel() || lipgloss.Width(rows[0]) != lipgloss.Width(rows[1]) {
				t.Errorf("%d beats in %d columns:\n%s\n%s", beats, f.width, rows[0], rows[1])
			}
			if strings.Contains(f.phrase(), "not yet known") != (beats == 4) {
				t.Errorf("in bars of %d: %s", beats, f.phrase())
			}
		}
	}
}

func TestTheStateTellsNoSignalFromNoBeatAndDoubtFromALock(t *testing.T) {
	for want, view := range map[string]struct {
		state             tracker.State
		level, confidence float64
	}{
		"no signal": {tracker.Silent, 0.0005, 0}, "no beat": {tracker.Silent, 0.3, 0},
		"unsure": {tracker.Locked, 0.3, 0.3}, "locked": {tracker.Locked, 0.3, 0.7},
	} {
		f := busyFrame(true)
		f.view.Timeline.State, f.view.Level, f.view.Timeline.Confidence = view.state, view.level, view.confidence
		if got := f.state(); !strings.Contains(got, want) || strings.Contains(got, "\x1b[32m") != (want == "locked") {
			t.Errorf("%+v shows as %q", view, got)
		}
	}
}
