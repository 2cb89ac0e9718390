// Package prior weights the resonance map's tempi by what the user expects.
package prior

import (
	"math"

	"github.com/entrain/entrain/dsp"
	"github.com/entrain/entrain/tracker/internal/resonance"
)

// Factors on a tempo's weight, at every step.
const (
	outOfRange = 0.7 // if no halving or doubling brings it into the range
	offHint    = 0.9 // if it is far from a first guess or a tapped tempo
	// unusual is for a tempo an octave from usualBPM. Without it, unclear music ends up at the map's edges.
	unusual = 0.975
)

const (
	usualBPM    = 112.0
	hintOctaves = 0.1 // how near counts as at the hint
	hintSeconds = 8.0 // of beats, for which a hint stands
	// rangeMargin, in octaves, is wider than a mode. An edge that cut into one would shift its centre, and
	// the tempo that is reported with it.
	rangeMargin = 0.08
)

// A Tempo is the prior of one map.
type Tempo struct {
	belief            *resonance.Map
	shortest, longest float64 // periods, in seconds
	hinted            float64 // a period, or 0
	hintLeft          float64 // seconds
}

// New applies a range of tempi to a map.
func New(belief *resonance.Map, minBPM, maxBPM float64) Tempo {
	t := Tempo{belief: belief, shortest: 60 / maxBPM, longest: 60 / minBPM}
	t.Hint(0)
	return t
}

// Hint favours a period for a while. A period of 0 favours none.
func (t *Tempo) Hint(period float64) {
	for period > 60/resonance.SlowestBPM {
		period /= 2
	}
	for period > 0 && period < 60/resonance.FastestBPM {
		period *= 2
	}
	t.hinted, t.hintLeft = period, hintSeconds
	t.belief.Favour(t.factor)
}

// AtHint reports whether a period is the one that is favoured.
func (t *Tempo) AtHint(period float64) bool {
	return t.hinted > 0 && math.Abs(math.Log2(period/t.hinted)) <= hintOctaves
}

// Age lets one step of beats go by.
func (t *Tempo) Age() {
	if t.hintLeft -= 1.0 / dsp.StepRate; t.hinted > 0 && t.hintLeft <= 0 {
		t.Hint(0)
	}
}

func (t *Tempo) factor(period float64) float64 {
	factor := math.Pow(unusual, math.Pow(math.Log2(60/usualBPM/period), 4))
	above := math.Log2(period/t.shortest) + rangeMargin
	if above-math.Floor(above) > math.Log2(t.longest/t.shortest)+2*rangeMargin {
		factor *= outOfRange
	}
	if t.hinted > 0 && !t.AtHint(period) {
		factor *= offHint
	}
	return factor
}
