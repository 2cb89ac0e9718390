package grid

import (
	"math"
	"sort"

	"github.com/entrain/entrain/dsp"
	"github.com/entrain/entrain/tracker"
	"github.com/entrain/entrain/tracker/internal/meter"
	"github.com/entrain/entrain/tracker/internal/resonance"
)

// A window is what is kept of some minutes of sound. Its times are in seconds from its own start.
type window struct {
	config    tracker.Config
	scores    []resonance.BeatScores
	summaries []meter.Summary
	activity  []activity
	onsets    []onset
}

type activity struct {
	music, pulse float32 // the frame model's log odds
	silent       bool
}

// An onset's height is its peak in the flux, whichever curve found it. With none, it stands for no onset.
type onset struct{ t, height float64 }

// sharpness is 1 for a drum's onset, whose flux peaks at 1 or more, and near 0 for a bowed string's.
func (o onset) sharpness() float64 { return min(o.height*o.height, 1) }

func secondsOf(steps int) float64 { return float64(steps) / dsp.StepRate }

// stepAt returns which of some steps ends nearest to a time.
func stepAt(t float64, steps int) int { return min(max(int(math.Round(t*dsp.StepRate))-1, 0), steps-1) }

func (w *window) activityAt(t float64) activity { return w.activity[stepAt(t, len(w.activity))] }

// activityBetween returns at least one step.
func (w *window) activityBetween(from, to float64) []activity {
	return w.activity[stepAt(from, len(w.activity)) : stepAt(max(from, to), len(w.activity))+1]
}

// longestSilence returns the seconds of the longest silence between two times.
func (w *window) longestSilence(from, to float64) float64 {
	longest, steps := 0, 0
	for _, a := range w.activityBetween(from, to) {
		if steps++; !a.silent {
			steps = 0
		}
		longest = max(longest, steps)
	}
	return secondsOf(longest)
}

// onsetFrom returns the index of the first onset at or after t.
func (w *window) onsetFrom(t float64) int {
	return sort.Search(len(w.onsets), func(i int) bool { return w.onsets[i].t >= t })
}

func (w *window) onsetsBetween(from, to float64) []onset {
	return w.onsets[w.onsetFrom(from):w.onsetFrom(max(from, to))]
}

// onsetNear returns the nearest onset within reach of t.
func (w *window) onsetNear(t, reach float64) (nearest onset) {
	for _, o := range w.onsetsBetween(t-reach, t+reach) {
		if off := math.Abs(o.t - t); off <= reach {
			nearest, reach = o, off
		}
	}
	return nearest
}
