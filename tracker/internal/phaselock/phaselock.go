// Package phaselock corrects the oscillator's phase and period between jumps: finely by the onsets,
// and coarsely by the resonance map.
package phaselock

import (
	"math"

	"github.com/entrain/entrain/tracker/internal/resonance"
	"github.com/entrain/entrain/tracker/oscillator"
)

const (
	onsetWindow = 0.06 // seconds either side of the beat
	leastOnsets = 4.0  // over which the oscillator averages: it follows a moving tempo
	mostOnsets  = 64.0 // and it resolves hundredths of a BPM
	focusRate   = 0.1

	errorRate   = 0.25  // share by which the running errors move with each onset
	harmlessLag = 0.002 // seconds
	strayMargin = 0.004 // seconds beyond twice the jitter, at which an onset is an outlier

	// The map wavers, so it may differ from the oscillator before it pulls. That dead band opens as onsets agree
	// with the oscillator, and is whole after steadyOnsets, or while they are tight. A tempo that moves breaks through it,
	// and closes it.
	bandSeconds, bandTempo = 0.035, 0.025
	steadyOnsets           = 12.0
	pullRate               = 0.5

	tightJitter  = 0.008 // seconds
	missedJitter = 0.02  // what a beat without an onset counts as

	// ClearOnset is the weight of an onset that shows the beat to be there.
	ClearOnset = 0.4
	// Without one, the onsets have lapsed after a beat, and have ceased after a bar and 2 s.
	lapseBeats, ceaseBeats, ceaseSeconds = 1.1, 4.2, 2.0
)

// A Loop steers one oscillator.
type Loop struct {
	osc *oscillator.Oscillator

	onsets float64 // that have agreed with the present tempo
	lag    float64 // running mean of the onsets' errors, in seconds
	jitter float64 // and of their size
	last   float64 // the beat that last had an onset, or went without

	wasTight   bool    // at the last clear onset
	sinceClear float64 // seconds
}

// New returns a Loop that has heard no onset.
func New(osc *oscillator.Oscillator) Loop {
	return Loop{osc: osc, onsets: leastOnsets, jitter: missedJitter, last: math.Floor(osc.Position())}
}

// Shifted tells the loop that the oscillator was moved to another beat of the same grid.
func (l *Loop) Shifted() { l.last = math.Floor(l.osc.Position()) }

// Advance lets seconds pass.
func (l *Loop) Advance(seconds float64) { l.sinceClear += seconds }

// Entrain takes an onset at a phase, with a weight from 0 to 1. The rates are those of a least-squares
// line through the onsets that agree, so they fall for as long as the tempo stands.
func (l *Loop) Entrain(phase, weight float64, holdTempo bool) {
	seconds := phase * l.osc.Period()
	if math.Abs(seconds) > onsetWindow {
		return
	}
	isClear := weight > ClearOnset // even an outlier: on a pitch fader every onset is one at first
	// The further an outlier is off, the less it moves anything.
	if limit := strayMargin + 2*l.jitter; math.Abs(seconds) > limit {
		weight *= limit * limit / (seconds * seconds)
	}
	l.last = math.Round(l.osc.Position())
	l.lag += weight * errorRate * (seconds - l.lag)
	l.jitter += weight * errorRate * (math.Abs(seconds) - l.jitter)
	if l.onsets = min(l.onsets+weight, mostOnsets); math.Abs(l.lag) > harmlessLag+0.7*l.jitter {
		l.shortenMemory(0.7)
	}
	if isClear {
		l.wasTight, l.sinceClear = l.jitter < tightJitter, 0
	}

	n := l.onsets
	l.osc.Rates = oscillator.Rates{Phase: (4*n - 2) / (n * (n + 1)), Period: 6 / (n * (n + 1)), Focus: focusRate}
	if holdTempo {
		l.osc.Rates.Period = 0
	}
	l.osc.Entrain(phase, weight)
}

// Lapsed reports that onsets fell tightly on the beat, and the last beat had none. The tempo that they
// gave is then better than anything that the map or fainter onsets can say.
func (l *Loop) Lapsed() bool { return l.wasTight && l.sinceClear > lapseBeats*l.osc.Period() }

// Ceased reports that onsets fell tightly on the beat and then stopped, as in a breakdown.
func (l *Loop) Ceased() bool {
	return l.wasTight && l.sinceClear > max(ceaseSeconds, ceaseBeats*l.osc.Period())
}

func (l *Loop) shortenMemory(share float64) { l.onsets = max(l.onsets*share, leastOnsets) }

// Pull moves the oscillator toward the map's view of its pulse, by as much as exceeds the dead band.
func (l *Loop) Pull(to resonance.Pulse) {
	if beat := math.Floor(l.osc.Position() - 0.5); beat > l.last {
		l.last = beat
		l.jitter += errorRate * (missedJitter - l.jitter)
	}
	if l.Lapsed() {
		return
	}
	open := min(l.onsets/steadyOnsets, 1)
	if l.jitter < tightJitter {
		open = 1
	}
	excess := func(gap, band float64) float64 {
		return pullRate * math.Copysign(max(math.Abs(gap)-open*band, 0), gap)
	}
	period := l.osc.Period()
	seconds := excess(oscillator.Wrap(to.Phase-l.osc.Position())*period, bandSeconds)
	stretch := excess(to.Period/period-1, bandTempo)
	l.osc.Seat(seconds/period, period*(1+stretch))
	l.shortenMemory(1 / (1 + math.Abs(seconds)/bandSeconds + math.Abs(stretch)/bandTempo))
}
