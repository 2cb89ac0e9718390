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
	// inBarsOf has no phrase, as the tracker gives none but in bars of 4.
	inBarsOf := func(beats, first int) func(*tracker.Event, int) {
		return func(e *tracker.Event, n int) {
			e.BeatInBar, e.BeatsPerBar, e.BarInPhrase = (n-first+10*beats)%beats+1, beats, 0
		}
	}
	recount := func(start, first int) func(*tracker.Event, int) {
		return from(start, func(e *tracker.Event, n int) { count(e, n, first) })
	}
	both := func(a, b func(*tracker.Event, int)) func(*tracker.Event, int) {
		return func(e *tracker.Event, n int) { a(e, n); b(e, n) }
	}
	changedAt := func(at int) func(*tracker.Event, int) { return func(e *tracker.Event, n int) { e.Changed = n == at } }
	pauseAt := func(at int) func(*tracker.Event, int) {
		return func(e *tracker.Event, n int) {
			if n == at {
				*e = tracker.Event{Type: tracker.StateEvent, State: tracker.Silent}
			}
		}
	}
	const locking = -8 // so that the count has settled by the phrase that starts at beat 2
	for name, c := range map[string]struct {
		phrases int
		marked  bool
		change  func(e *tracker.Event, n int)
		want    []int
	}{
		"once a phrase":         {1, false, unchanged, []int{2, 34, 66, 98}},
		"every second":          {2, false, unchanged, []int{2, 66}},
		"no interval":           {0, false, unchanged, []int{2}},
		"no phrase":             {1, false, inBarsOf(4, 2), []int{2, 34, 66, 98}},
		"no bar":                {1, false, func(e *tracker.Event, _ int) { e.BeatInBar, e.BeatsPerBar, e.BarInPhrase = 0, 0, 0 }, []int{0}},
		"locking in mid-phrase": {0, false, both(recount(locking, 10), changedAt(locking)), []int{2, 42}},
		"a young count moves":   {0, false, both(recount(0, 3), recount(6, 16)), []int{16}},

		"the phrase moves":                {0, false, recount(20, 10), []int{2, 42}},
		"the bar moves":                   {0, false, recount(52, 13), []int{2, 61}},
		"the bar moves, and says so":      {0, false, both(recount(52, 13), changedAt(52)), []int{2, 61}},
		"the bar moves on its first beat": {0, false, recount(53, 13), []int{2, 61}},
		"the bar moves within eight bars": {0, false, recount(5, 13), []int{2, 37}},
		"the bar moves, with an interval": {2, false, recount(20, 13), []int{2, 37, 77}},
		"the bar moves, then the phrase":  {0, false, both(recount(20, 13), recount(47, 17)), []int{2, 37, 81}},
		"the phrase moves to the resync":  {0, false, both(recount(20, 13), recount(47, 37)), []int{2, 37}},
		"the user marks a phrase":         {0, true, recount(20, 19), []int{2, 35, 83}},
		"the beat jumps":                  {0, false, from(31, func(e *tracker.Event, _ int) { e.T += 0.2 }), []int{2, 34}},
		"a nudge":                         {0, false, both(from(31, func(e *tracker.Event, _ int) { e.T += 0.02 }), changedAt(31)), []int{2}},
		"the count stumbles":              {0, false, both(recount(51, 1), recount(57, 2)), []int{2}},

		"bars of 2":         {1, false, inBarsOf(2, 0), []int{-4, 12, 28, 44, 60, 76, 92}},
		"bars of 12":        {1, false, inBarsOf(12, 2), []int{26}},
		"from 4 beats to 5": {0, false, from(18, inBarsOf(5, 18)), []int{2, 43}},
		"a pause":           {0, false, pauseAt(45), []int{2, 54, 98}},
		"an early pause":    {0, false, pauseAt(5), []int{2, 34}},
	} {
		r := resolume{resyncPhrases: c.phrases}
		var resyncs []int
		for n := locking; n < 100; n++ {
			beat := tracker.Event{Type: tracker.BeatEvent, N: int64(n - locking + 1), T: 7 + float64(n)/2, BPM: 120}
			count(&beat, n, 2)
			c.change(&beat, n)
			if _, resync := r.follow(hub.Message{Event: beat}, c.marked); resync {
				resyncs = append(resyncs, n)
			}
		}
		if !slices.Equal(resyncs, c.want) {
			t.Errorf("%s: resyncs on beats %v, want %v", name, resyncs, c.want)
		}
	}
}
