package tempo

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

const (
	fastestGridBPM = 220 // the sixteenths of a faster one are too close together to show anything
	strayShare     = 0.1 // of onsets, which fall anywhere
)

// A subdivision gives the places of onsets within a beat, and the share of them at each.
type subdivision []struct{ phase, share float64 }

var subdivisions = []subdivision{
	{{0, 0.45}, {0.25, 0.1}, {0.5, 0.25}, {0.75, 0.1}}, // sixteenths
	{{0, 0.45}, {0.29, 0.1}, {0.5, 0.25}, {0.79, 0.1}}, // lightly swung
	{{0, 0.45}, {0.33, 0.1}, {0.5, 0.25}, {0.83, 0.1}}, // fully swung
	{{0, 0.5}, {1.0 / 3, 0.1}, {2.0 / 3, 0.3}},         // triplets
}

// gridEvidence returns the log-likelihood ratio of onsets that follow beats from time 0, against onsets
// at random, for the subdivision, timing and delay that fit best.
func gridEvidence(onsets []float64, period float64) (best float64) {
	for _, places := range subdivisions {
		for _, spread := range []float64{0.005, 0.012} { // seconds: sequenced, and played
			for delay := -0.015; delay < 0.02; delay += spread {
				ratio := 1.0 // a loop has too few onsets to overflow it
				for _, t := range onsets {
					ratio *= strayShare + places.density((t-delay)/period, spread/period)
				}
				best = max(best, math.Log(ratio))
			}
		}
	}
	return best
}

// offBeatEvidence is gridEvidence for a recording that begins some sixteenths away from a beat.
func offBeatEvidence(onsets []float64, period float64) (best float64) {
	shifted := slices.Clone(onsets)
	for range 3 {
		floats.AddConst(period/4, shifted)
		best = max(best, gridEvidence(shifted, period))
	}
	return best
}

// density is that of onsets at a phase, both it and the spread being in beats.
func (s subdivision) density(phase, spread float64) (sum float64) {
	for _, place := range s {
		off := phase - place.phase
		if z := (off - math.Round(off)) / spread; math.Abs(z) < 4 {
			sum += place.share * math.Exp(-z*z/2) / (spread * math.Sqrt(2*math.Pi))
		}
	}
	return sum
}
