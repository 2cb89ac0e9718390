package midi

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/entrain/entrain/tracker"
)

// transportOf names each message but the ticks. Start and Continue have the time of the tick that follows.
func transportOf(all []sent) string {
	var names []string
	for i, m := range all {
		switch m.status {
		case start:
			names = append(names, fmt.Sprintf("start %.1f", all[i+1].t))
		case carryOn:
			names = append(names, fmt.Sprintf("beat %d at %.1f", all[i-1].beats, all[i+1].t))
		case stop:
			names = append(names, fmt.Sprintf("stop %.0f", m.t))
		}
	}
	return strings.Join(names, ", ")
}

func countedIn(line tracker.Timeline) tracker.Timeline {
	line.CountIn = line.NextN
	return line
}

func TestWhatASequencerIsTold(t *testing.T) {
	type script = map[float64]any // from each time on: a timeline, or a command
	song, silence := steady(0.3, 0.5, 4), tracker.Timeline{}
	byHandStart, byHandStop, next := (*Transport).Start, (*Transport).Stop, (*Transport).NewSong
	for name, c := range map[string]struct {
		script script
		want   string
	}{
		"a short stop":             {script{0: song, 10: silence, 15: song}, "start 2.3, stop 10, beat 28 at 16.3"},
		"two short stops":          {script{0: song, 6: silence, 9: song, 13: silence, 17: song}, "start 2.3, stop 6, beat 16 at 10.3, stop 13, beat 32 at 18.3"},
		"a long stop":              {script{0: song, 10: silence, 25: song}, "start 2.3, stop 10, start 26.3"},
		"another tempo":            {script{0: song, 10: silence, 15: steady(16, 0.4, 4)}, "start 2.3, stop 10, start 16.0"},
		"the next song is chosen":  {script{0: song, 7: next, 10: silence, 15: song}, "start 2.3, stop 10, start 16.3"},
		"a count-in":               {script{4.55: countedIn(steady(5, 0.5, 4))}, "start 5.0"},
		"a count-in, a false one":  {script{0: song, 10: silence, 14.55: countedIn(steady(15, 0.5, 4))}, "start 2.3, stop 10, start 15.0"},
		"a count-in while playing": {script{0: song, 9.2: countedIn(steady(9.5, 0.35, 3))}, "start 2.3, stop 9, start 9.5"},
		"start by hand":            {script{0: song, 7: byHandStart}, "start 2.3, stop 8, start 8.3"},
		"stop, then start":         {script{0: song, 7: byHandStop, 15: byHandStart}, "start 2.3, stop 7, start 16.3"},
		"stop outlasts a song":     {script{0: song, 7: byHandStop, 10: silence, 25: song}, "start 2.3, stop 7, stop 10"},
		"stop, then the next song": {script{0: song, 7: byHandStop, 8: next, 14: silence, 17: song}, "start 2.3, stop 7, stop 14, start 18.3"},
	} {
		for _, keep := range []bool{false, true} {
			clock, line := &clock{keep: keep}, silence
			var byHand Transport
			times := slices.Sorted(maps.Keys(c.script))
			all := simulateClock(clock, 30, func(t float64) tracker.Timeline {
				for ; len(times) > 0 && times[0] <= t; times = times[1:] {
					switch step := c.script[times[0]].(type) {
					case tracker.Timeline:
						line = step
					case func(*Transport):
						step(&byHand)
					}
				}
				clock.transport.given = byHand.commands()
				return line
			}, nil)
			if got := transportOf(all); got != c.want {
				t.Errorf("%s, keeping the clock %t:\ngot  %s\nwant %s", name, keep, got, c.want)
			}
			ticks := timesOf(all, tick)
			if shortest, longest := gapRange(ticks); keep && (shortest < 0.01 || longest > 0.045) {
				t.Errorf("%s: the kept clock's gaps run from %.3f to %.3f s", name, shortest, longest)
			}
			if off := math.Remainder(line.BeatAt(ticks[len(ticks)-1])*ticksPerBeat, 1); math.Abs(off) > 0.01 {
				t.Errorf("%s: the last tick is %.2f of one off", name, off)
			}
		}
	}
}

func TestThePointerWrapsByWholePhrases(t *testing.T) {
	for _, c := range []struct {
		beats, meter int
		want         string
	}{{36, 4, "f2 10 01"}, {4092, 4, "f2 70 7f"}, {4100, 4, "f2 10 00"}, {4083, 3, "f2 0c 00"}} {
		if got := fmt.Sprintf("% x", appendPointer(nil, c.beats, c.meter)); got != c.want {
			t.Errorf("%+v: got %s", c, got)
		}
	}
}
