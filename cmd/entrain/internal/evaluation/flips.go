package evaluation

import (
	"math"

	"github.com/entrain/entrain/tracker/accuracy"
)

const (
	// levelTolerance allows for a player's timing, and keeps neighbouring levels apart.
	levelTolerance = 0.1
	// gapsToHold is how many gaps in a row make a level, so that one missed beat is no flip.
	gapsToHold = 4
)

// countFlips returns how often, after the warm-up, the beats settle on another metrical level: the
// true tempo times or over 1, 1.5, 2, 3 or 4.
func countFlips(truth, found []accuracy.Beat) (flips int) {
	var held, candidate float64
	gaps := 0
	for i := 1; i < len(found); i++ {
		from, to := found[i-1].T, found[i].T
		for len(truth) > 1 && truth[1].T < (from+to)/2 {
			truth = truth[1:]
		}
		if from < accuracy.WarmUp || len(truth) < 2 {
			continue
		}
		if level := metricalLevel((truth[1].T - truth[0].T) / (to - from)); level != candidate {
			candidate, gaps = level, 0
		}
		if gaps++; gaps == gapsToHold && candidate != 0 {
			if held != 0 && held != candidate {
				flips++
			}
			held = candidate
		}
	}
	return flips
}

// metricalLevel returns the simple fraction that a ratio of tempi is near, or 0.
func metricalLevel(ratio float64) float64 {
	for _, level := range []float64{1, 2, 3, 4, 1.5, 1 / 2.0, 1 / 3.0, 1 / 4.0, 1 / 1.5} {
		if math.Abs(ratio/level-1) < levelTolerance {
			return level
		}
	}
	return 0
}
