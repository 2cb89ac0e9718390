package printer

import (
	"math"
	"strings"
	"testing"
	"time"

	"github.com/entrain/entrain/stream/sink/internal/hub"
	"github.com/entrain/entrain/tracker"
)

func TestFormats(t *testing.T) {
	events := []tracker.Event{
		{Type: tracker.StateEvent, T: 2, State: tracker.Locked},
		{Type: tracker.TempoEvent, T: 2, BPM: 127.9, Confidence: math.NaN()},
		{Type: tracker.BeatEvent, T: 2.34412, N: 1, BPM: 127.956, Confidence: 0.78, Kappa: 4.2},
		{Type: tracker.OnsetEvent, T: 2.578, Strength: 0.43},
		{Type: tracker.BeatEvent, T: 100, N: 2, BPM: 120, Confidence: 1, Kappa: 10, BeatInBar: 2, BeatsPerBar: 4},
	}
	all := []tracker.EventType{tracker.BeatEvent, tracker.TempoEvent, tracker.StateEvent, tracker.OnsetEvent}
	for _, c := range []struct {
		format Format
		types  []tracker.EventType
		want   string
	}{
		{hub.AppendJSON, all, `
{"type":"state","t":2.0,"state":"locked"}
{"type":"tempo","t":2.0,"bpm":127.9,"confidence":0.0}
{"type":"beat","t":2.3441,"n":1,"bpm":127.96,"confidence":0.78,"kappa":4.2,"changed":false}
{"type":"onset","t":2.578,"strength":0.43}
{"type":"beat","t":100.0,"n":2,"bpm":120.0,"confidence":1.0,"kappa":10.0,"beat_in_bar":2,"beats_per_bar":4,"changed":false}
`},
		{AppendTime, all[:1], "\n2.3441\n100.0000\n"},
		{AppendText, []tracker.EventType{tracker.BeatEvent, tracker.StateEvent}, `
    2.000 s  state locked
    2.344 s  beat  1      127.96 BPM  confidence 0.78
  100.000 s  beat  2      120.00 BPM  confidence 1.00  2 of 4
`},
	} {
		var got strings.Builder
		if err := New(&got, c.format, c.types).Print(events); err != nil || got.String() != c.want[1:] {
			t.Errorf("got %v and\n%swant%s", err, &got, c.want)
		}
	}
}

func TestALiveEventCarriesItsInstant(t *testing.T) {
	m := hub.Message{
		Event: tracker.Event{Type: tracker.StateEvent},
		Time:  time.Date(2030, 1, 2, 4, 4, 5, 600_000_000, time.FixedZone("", 3600)),
	}
	line := hub.AppendJSON(nil, m)
	if want := `{"type":"state","t":0.0,"state":"silent","time":"2030-01-02T03:04:05.600000Z"}`; string(line) != want {
		t.Errorf("got %s", line)
	}
	if allocs := testing.AllocsPerRun(10, func() { line = hub.AppendJSON(line[:0], m) }); allocs != 0 {
		t.Errorf("%g allocations an event", allocs)
	}
}
