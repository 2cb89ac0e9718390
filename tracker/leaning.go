package tracker

import (
	"math"

	"github.com/entrain/entrain/tracker/internal/resonance"
)

// Factors on a tempo's weight, at every step.
const (
	outOfRange = 0.7 // if no halving or doubling brings it into the range
	// tooFast is for a tempo that must be halved. At half of it, the map itself chooses which beats stay.
	tooFast = 0.9
	offHint = 0.9 // if it is far from a first guess or a tapped one
	// unusual is for a tempo an octave from usualBPM. Without it, unclear music ends up at the map's edges.
	unusual = 0.975
)

const (
	usualBPM    = 112.0
	hintOctaves = 0.1  // how near counts as at the hint
	hintSeconds = 8.0  // of beats, for which a hint stands
	rangeMargin = 0.02 // octaves: the map's tempi are coarse, and a narrow range must not fall between them
)

// A leaning tilts the resonance map toward the tempi that the user expects.
type leaning struct {
	belief            *resonance.Map
	shortest, longest float64 // periods, in seconds
	hinted            float64 // a period, or 0
	hintLeft          float64 // seconds
}

func newLeaning(cfg Config, belief *resonance.Map) leaning {
	l := leaning{belief: belief, shortest: 60 / cfg.MaxBPM, longest: 60 / cfg.MinBPM}
	if cfg.StartBPM > 0 {
		l.hint(60 / cfg.StartBPM)
	} else {
		l.hint(0)
	}
	return l
}

// hint favours a period for a while. A period of 0 favours none.
func (l *leaning) hint(period float64) {
	for period > 60/resonance.SlowestBPM {
		period /= 2
	}
	for period > 0 && period < 60/resonance.FastestBPM {
		period *= 2
	}
	l.hinted, l.hintLeft = period, hintSeconds
	l.belief.Favour(l.factor)
}

func (l *leaning) factor(period float64) float64 {
	octaves := math.Log2(60 / usualBPM / period)
	factor := math.Pow(unusual, math.Pow(octaves, 4))
	above := math.Log2(period/l.shortest) + rangeMargin
	if above-math.Floor(above) > math.Log2(l.longest/l.shortest)+2*rangeMargin {
		factor *= outOfRange
	} else if above < 0 && 2*period < 60/resonance.SlowestBPM {
		factor *= tooFast
	}
	if l.hinted > 0 && !l.atHint(period) {
		factor *= offHint
	}
	return factor
}

func (l *leaning) atHint(period float64) bool {
	return l.hinted > 0 && math.Abs(math.Log2(period/l.hinted)) <= hintOctaves
}

// pass lets one step go by.
func (l *leaning) pass(state State) {
	if l.hinted > 0 && state == Locked {
		if l.hintLeft -= stepSeconds; l.hintLeft <= 0 {
			l.hint(0)
		}
	}
}
