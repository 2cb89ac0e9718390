package tracker

import (
	"math"

	"github.com/entrain/entrain/tracker/internal/resonance"
)

const (
	outOfRange  = 0.7  // factor, at every step, on a tempo that no halving or doubling brings into the range
	offHint     = 0.9  // and on a tempo that is far from a first guess or a tapped one
	hintOctaves = 0.1  // how near counts as at the hint
	hintSeconds = 8.0  // of beats, for which a hint stands
	rangeMargin = 0.02 // octaves: the map's tempi are coarse, and a narrow range must not fall between them
)

var (
	usualBPM     = 112.0
	unusualCost  = 0.025
	unusualPower = 4.0
	tooFast      = 0.9
	tooSlow      = 1.0
	gainE        = 1.0
	resetBias    = 0.0
	driftBias    = 0.0
	slipBias     = 1.5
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
	factor := math.Exp(-unusualCost * math.Pow(math.Abs(octaves), unusualPower))
	above := math.Log2(period/l.shortest) + rangeMargin
	if above-math.Floor(above) > math.Log2(l.longest/l.shortest)+2*rangeMargin {
		factor *= outOfRange
	} else if above < 0 && 2*period < 60/resonance.SlowestBPM {
		factor *= tooFast
	} else if period > l.longest*1.014 && period/2 > 60/resonance.FastestBPM {
		factor *= tooSlow
	}
	if l.hinted > 0 && math.Abs(math.Log2(period/l.hinted)) > hintOctaves {
		factor *= offHint
	}
	return factor
}

// pass lets one step go by.
func (l *leaning) pass(state State) {
	if l.hinted > 0 && state == Locked {
		if l.hintLeft -= stepSeconds; l.hintLeft <= 0 {
			l.hint(0)
		}
	}
}
