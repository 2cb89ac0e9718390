package tracker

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
	strayMargin = 0.004 // seconds beyond twice the scatter, at which an onset is a stray

	// The map may differ from the oscillator by this much before it pulls. It is coarser than the
	// onsets are, so the slack grows while they fall tightly on the beat.
	looseSeconds, tightSeconds = 0.004, 0.035
	looseTempo, tightTempo     = 0.004, 0.025
	tightScatter               = 0.008 // seconds
	missedScatter              = 0.02  // what a beat without an onset counts as
	pullRate                   = 0.5

	clearOnset = 0.4 // the weight of an onset that shows the beat to be there
	// Without one, the onsets have lapsed after a beat, and are given up after a bar and 2 s.
	lapseBeats, abandonBeats, abandonSeconds = 1.1, 4.2, 2.0
)

// A pacer keeps the oscillator in step between re-seatings: finely by the onsets, coarsely by the map.
type pacer struct {
	onsets  float64 // that have agreed with the present tempo
	lag     float64 // running mean of the onsets' errors, in seconds
	scatter float64 // and of their size
	last    float64 // the beat that last had an onset, or went without

	wasTight bool    // at the last clear onset
	unheard  float64 // seconds since then
}

func (p *pacer) restart(osc *oscillator.Oscillator) {
	*p = pacer{onsets: leastOnsets, scatter: missedScatter, last: math.Floor(osc.Position())}
}

// entrain takes an onset at a phase, with a weight from 0 to 1. The rates are those of a least-squares
// line through the onsets that agree, so they fall for as long as the tempo stands.
func (p *pacer) entrain(osc *oscillator.Oscillator, phase, weight float64, held bool) {
	seconds := phase * osc.Period()
	if math.Abs(seconds) > onsetWindow {
		return
	}
	// The further a stray is off, the less it moves anything.
	if limit := strayMargin + 2*p.scatter; math.Abs(seconds) > limit {
		weight *= limit * limit / (seconds * seconds)
	}
	p.last = math.Round(osc.Position())
	p.lag += weight * errorRate * (seconds - p.lag)
	p.scatter += weight * errorRate * (math.Abs(seconds) - p.scatter)
	if p.onsets = min(p.onsets+weight, mostOnsets); math.Abs(p.lag) > harmlessLag+0.7*p.scatter {
		p.unsettle(0.7)
	}

	if weight > clearOnset {
		p.wasTight, p.unheard = p.scatter < tightScatter, 0
	}

	n := p.onsets
	osc.Rates = oscillator.Rates{Phase: (4*n - 2) / (n * (n + 1)), Period: 6 / (n * (n + 1)), Focus: focusRate}
	if held {
		osc.Rates.Period = 0
	}
	osc.Entrain(phase, weight)
}

// lapsed reports that onsets fell tightly on the beat, and the last beat had none. The tempo that they
// gave is then better than anything that the map or fainter onsets can say.
func (p *pacer) lapsed(osc *oscillator.Oscillator) bool {
	return p.wasTight && p.unheard > lapseBeats*osc.Period()
}

// abandoned reports that onsets fell tightly on the beat and then ceased, as in a breakdown.
func (p *pacer) abandoned(osc *oscillator.Oscillator) bool {
	return p.wasTight && p.unheard > max(abandonSeconds, abandonBeats*osc.Period())
}

func (p *pacer) unsettle(share float64) { p.onsets = max(p.onsets*share, leastOnsets) }

// pull moves the oscillator toward the map's view of its pulse, by as much as exceeds the slack.
func (p *pacer) pull(osc *oscillator.Oscillator, to resonance.Pulse) {
	if beat := math.Floor(osc.Position() - 0.5); beat > p.last {
		p.last = beat
		p.scatter += errorRate * (missedScatter - p.scatter)
	}
	if p.lapsed(osc) {
		return
	}
	tight := 1 / (1 + math.Pow(p.scatter/tightScatter, 4))
	excess := func(gap, loose, tightest float64) float64 {
		return pullRate * math.Copysign(max(math.Abs(gap)-loose-tight*(tightest-loose), 0), gap)
	}
	period := osc.Period()
	seconds := excess(oscillator.Wrap(to.Phase-osc.Position())*period, looseSeconds, tightSeconds)
	stretch := excess(to.Period/period-1, looseTempo, tightTempo)
	osc.Seat(seconds/period, period*(1+stretch))
	p.unsettle(1 / (1 + math.Abs(seconds)/tightSeconds + math.Abs(stretch)/tightTempo))
}
