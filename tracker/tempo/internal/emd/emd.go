// Package emd is empirical mode decomposition: it splits a signal into oscillations of its own
// making, from the fastest to the slowest.
package emd

import (
	"slices"

	"gonum.org/v1/gonum/floats"
)

const (
	// Sifting stops once the envelopes' mean holds less than this share of the mode's energy.
	siftedEnough = 0.05
	maxSifts     = 10 // more would flatten the mode's amplitude
	maxModes     = 32 // each mode has about half the extrema of the last, so only a stalled sift gets here
)

// Decompose returns the signal's modes, fastest first, and the trend that is left when too few
// extrema remain for another. Modes and trend sum to the signal, which is left as it is.
func Decompose(signal []float64) (modes [][]float64, trend []float64) {
	trend = slices.Clone(signal)
	s := sifter{mean: make([]float64, len(signal))}
	for len(modes) < maxModes {
		mode := slices.Clone(trend)
		if !s.sift(mode) {
			break
		}
		floats.Sub(trend, mode)
		modes = append(modes, mode)
	}
	return modes, trend
}

type sifter struct {
	upper, lower spline
	mean         []float64
}

// sift turns x into its fastest mode, or reports that it does not oscillate.
func (s *sifter) sift(x []float64) bool {
	for round := range maxSifts {
		if !s.findEnvelopes(x) {
			return round > 0
		}
		clear(s.mean)
		s.upper.addTo(s.mean, 0.5)
		s.lower.addTo(s.mean, 0.5)
		floats.Sub(x, s.mean)
		if floats.Dot(s.mean, s.mean) < siftedEnough*floats.Dot(x, x) {
			break
		}
	}
	return true
}

// findEnvelopes lays a spline through the maxima and one through the minima, if there are enough
// for a whole cycle. Each is held level from its outermost extremum to the signal's end, since a
// spline left to itself swings wildly there.
func (s *sifter) findEnvelopes(x []float64) bool {
	s.upper.reset()
	s.lower.reset()
	for i := 1; i < len(x)-1; i++ {
		switch {
		case x[i] > x[i-1] && x[i] >= x[i+1]:
			s.upper.addKnot(i, x[i])
		case x[i] < x[i-1] && x[i] <= x[i+1]:
			s.lower.addKnot(i, x[i])
		}
	}
	maxima, minima := len(s.upper.x), len(s.lower.x)
	if maxima == 0 || minima == 0 || maxima+minima < 3 {
		return false
	}
	s.upper.extendTo(len(x) - 1)
	s.lower.extendTo(len(x) - 1)
	return true
}
