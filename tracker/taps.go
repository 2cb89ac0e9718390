package tracker

import "math"

const (
	leastTaps    = 3
	tapsAveraged = 8
)

// A tapTempo averages the gaps of a run of taps.
type tapTempo struct {
	first, last float64 // seconds
	taps        int
}

// add takes a tap, and returns the period, or 0 while the run is too short.
func (r *tapTempo) add(at float64) (period float64) {
	gap, usual := at-r.last, (r.last-r.first)/float64(max(r.taps-1, 1))
	switch {
	case r.taps == 0 || gap > 60.0/LowestBPM:
		r.first, r.taps = at, 0
	case gap < 60.0/HighestBPM:
		return 0
	case r.taps > 1 && math.Abs(gap/usual-1) > 0.25:
		r.first, r.taps = r.last, 1
	case r.taps == tapsAveraged:
		r.first, r.taps = r.first+usual, r.taps-1
	}
	r.last = at
	if r.taps++; r.taps < leastTaps {
		return 0
	}
	return (at - r.first) / float64(r.taps-1)
}
