package osc

import (
	"slices"
	"testing"

	"github.com/entrain/entrain/stream/sink/internal/hub"
	"github.com/entrain/entrain/tracker"
)

func TestResolumeIsResyncedSeldom(t *testing.T) {
	// count puts beat n, from 0, in phrases of which one starts at beat first.
	count := func(e *tracker.Event, n, first int) {
		place := (n - first + 320) % 32
		e.BeatInBar, e.BeatsPerBar, e.BarInPhrase = place%4+1, 4, place/4+1
	}
	from := func(start int, change func(*tracker.Event, int)) func(*tracker.Event, int) {
		return func(e *tracker.Event, n int) {
			if n >= start {
				change(e, n)
			}
		}
	}
	unchanged := func(*tracker.Event, int) {}
	for name, c := range map[string]struct {
		phrases int
		change  func(e *tracker.Event, n int)
		want    []int
	}{
		"once a phrase":      {1, unchanged, []int{2, 34, 66, 98}},
		"every second":       {2, unchanged, []int{2, 66}},
		"no interval":        {0, unchanged, []int{2}},
		"no phrase":          {1, func(e *tracker.Event, _ int) { e.BarInPhrase = 0 }, []int{2, 34, 66, 98}},
		"no bar":             {1, func(e *tracker.Event, _ int) { e.BeatInBar, e.BeatsPerBar, e.BarInPhrase = 0, 0, 0 }, []int{8}},
		"the phrase moves":   {0, from(20, func(e *tracker.Event, n int) { count(e, n, 10) }), []int{2, 42}},
		"the bar moves":      {0, from(20, func(e *tracker.Event, n int) { count(e, n, 13) }), []int{2, 25, 45}},
		"the beat jumps":     {0, from(31, func(e *tracker.Event, _ int) { e.T += 0.2 }), []int{2, 34}},
		"a nudge":            {0, from(31, func(e *tracker.Event, _ int) { e.T += 0.02 }), []int{2}},
		"the count stumbles": {0, func(e *tracker.Event, n int) { count(e, n, map[bool]int{true: 21, false: 2}[n == 21]) }, []int{2}},
		"a pause": {0, func(e *tracker.Event, n int) {
			if n == 30 {
				*e = tracker.Event{Type: tracker.StateEvent, State: tracker.Silent}
			}
		}, []int{2, 34}},
	} {
		r := resolume{resyncPhrases: c.phrases}
		var resyncs []int
		for n := range 100 {
			beat := tracker.Event{Type: tracker.BeatEvent, N: int64(n + 1), T: 3 + float64(n)/2, BPM: 120}
			count(&beat, n, 2)
			c.change(&beat, n)
			if len(r.packets(hub.Message{Event: beat})) == 2 {
				resyncs = append(resyncs, n)
			}
		}
		if !slices.Equal(resyncs, c.want) {
			t.Errorf("%s: resyncs on beats %v, want %v", name, resyncs, c.want)
		}
	}
}
