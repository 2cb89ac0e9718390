// Package prior weights the resonance map's tempi by what the user expects.
package prior

import (
	"math"

	"github.com/entrain/entrain/tracker/internal/level"
	"github.com/entrain/entrain/tracker/internal/resonance"
)

// Factors on a tempo's weight, at every step.
const (
	// unexpected is for a tempo that is far from a hinted one, or that no halving or doubling brings near the range.
	// It settles a doubt. Were it to overrule clear music, the map would drag the beats away from their own tempo.
	unexpected = 0.95
	// unusual is for a tempo an octave from usualBPM. Without it, unclear music ends up at the map's edges.
	unusual  = 0.975
	usualBPM = 112.0
)

// A Tempo is the prior of one map.
type Tempo struct {
	belief            *resonance.Map
	shortest, longest float64 // periods, in seconds
	hinted            float64 // a period, or 0
}

// New applies a range of tempi to a map.
func New(belief *resonance.Map, minBPM, maxBPM float64) Tempo {
	t := Tempo{belief: belief, shortest: 60 / maxBPM, longest: 60 / minBPM}
	belief.Favour(t.factor)
	return t
}

// Hint favours a period. A period of 0 favours none. It costs little while the period stays much the same.
func (t *Tempo) Hint(period float64) {
	for period > 60/resonance.SlowestBPM {
		period /= 2
	}
	for period > 0 && period < 60/resonance.FastestBPM {
		period *= 2
	}
	if math.Abs(period-t.hinted) > 0.01*period {
		t.hinted = period
		t.belief.Favour(t.factor)
	}
}

func (t *Tempo) factor(period float64) float64 {
	factor := math.Pow(unusual, math.Pow(math.Log2(60/usualBPM/period), 4))
	// An edge that cut into a mode would shift its centre, and the tempo that is reported with it.
	const margin = level.SameTempo / 2
	above := math.Log2(period/t.shortest) + margin
	outOfRange := above-math.Floor(above) > math.Log2(t.longest/t.shortest)+2*margin
	if t.hinted > 0 && math.Abs(math.Log2(period/t.hinted)) > margin || t.hinted == 0 && outOfRange {
		factor *= unexpected
	}
	return factor
}
