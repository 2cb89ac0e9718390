package evaluation

import (
	"math"
	"slices"

	"github.com/entrain/entrain/tracker/accuracy"
)

// runToLock is how many true beats in a row must be found, with nothing between them.
const runToLock = 4

// secondsToLock returns the time from the first true beat to the start of the first run of right
// beats. A recording that has no such run counts with its whole length.
func secondsToLock(truth, found []accuracy.Beat) float64 {
	next, run := 0, 0
	for i, beat := range found {
		expected := next
		for next < len(truth) && truth[next].T < beat.T-accuracy.Window {
			next++
		}
		if next == len(truth) || truth[next].T > beat.T+accuracy.Window {
			run = 0
			continue
		}
		if next != expected {
			run = 0
		}
		next++
		if run++; run == runToLock {
			return max(found[i+1-runToLock].T-truth[0].T, 0)
		}
	}
	return truth[len(truth)-1].T - truth[0].T
}

// lockQuantile makes a measure of the time by which a share of the annotated clips has locked.
func lockQuantile(share float64) func([]clipResult) float64 {
	return func(clips []clipResult) float64 {
		var seconds []float64
		for _, c := range clips {
			if c.truth != nil {
				seconds = append(seconds, c.secondsToLock)
			}
		}
		if len(seconds) == 0 {
			return math.NaN()
		}
		slices.Sort(seconds)
		return seconds[int(math.Ceil(share*float64(len(seconds))))-1]
	}
}
