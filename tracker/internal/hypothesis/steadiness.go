package hypothesis

import (
	"math"

	"github.com/entrain/entrain/tracker/internal/meter"
	"github.com/entrain/entrain/tracker/internal/resonance"
	"github.com/entrain/entrain/tracker/oscillator"
)

const (
	// The fit falls while the log odds of being off the grid are above doubtOdds. Its cap lets a cut bring
	// it to 0 in about 2 s.
	doubtOdds, mostFit = -1.7, 3

	// A grid ages while those log odds are below sureOdds, and while it bends by less than mostBend seconds
	// over two spans. The bend tells a sequencer's tempo from a band's, which must be free to wander.
	sureOdds, mostBend = -4.5, 0.012
	bendSpan           = 40 // selections: 2.4 s
	// It is established from steadyAge seconds on. It loses age slowly, and so stays so through a breakdown.
	steadyAge, mostAge, ageLoss = 3, 40, 0.3

	slideSeconds = 0.04 // by which the oscillator must have left a grid that no longer fits to be on another

	// A cut can land so near the off-beat that the grid fits again at once. It is suspected for cutSeconds after
	// any doubt of a grid of cutAge or more, and shows as a mode that is cutShift seconds or more off that grid.
	cutSeconds, cutAge, cutShift = 5, 25, 0.02
)

// steadiness tells whether the music has kept to the oscillator's grid for a while, and detects when it
// leaves. The zero value knows of no grid.
type steadiness struct {
	fit float64 // the cumulative sum of the evidence that the grid fits, from 0 to mostFit
	age float64 // seconds for which it has clearly fitted, at a constant tempo

	positions [2*bendSpan + 1]float64 // a ring of the oscillator's
	observed  int

	// The grid as it was when it last fitted fully, run on from there.
	position, period float64
	suspect          float64 // seconds for which a cut is still suspected
	shift            float64 // beats by which the oscillator is ahead of that grid
	unfit            float64 // seconds since then for which the fit has been 0
}

// observe reports that the grid stopped fitting and the oscillator has since been pulled off it, as
// after a cut to a track of nearly the same tempo.
func (s *steadiness) observe(grid meter.Reading, osc *oscillator.Oscillator) (slid bool) {
	constantTempo := s.bend(osc) < mostBend
	if grid.Ready {
		s.fit = min(max(s.fit+seconds*(doubtOdds-grid.OffGrid), 0), mostFit)
		if constantTempo && grid.OffGrid < sureOdds {
			s.age = min(s.age+seconds, mostAge)
		} else {
			s.age = max(s.age-ageLoss*seconds, 0)
		}
	}
	if s.suspect -= seconds; grid.Ready && grid.OffGrid > sureOdds {
		s.suspect = cutSeconds
	}
	if s.fit == mostFit && s.suspect <= 0 || s.age <= steadyAge {
		s.position, s.period, s.unfit = osc.Position(), osc.Period(), 0
		return false
	}
	s.position += seconds / s.period
	s.shift = osc.Position() - s.position
	if s.fit == 0 {
		s.unfit += seconds
	}
	return s.unfit > 0 && secondsOffGrid(s.shift, s.period) > slideSeconds
}

// isCutTo reports that the grid was lately in doubt, and that a mode is not quite on it.
func (s *steadiness) isCutTo(mode, current resonance.Pulse) bool {
	return s.suspect > 0 && s.age >= cutAge && secondsOffGrid(mode.Phase-current.Phase+s.shift, s.period) > cutShift
}

// bend returns the seconds by which the oscillator is off the line through two of its earlier positions.
func (s *steadiness) bend(osc *oscillator.Oscillator) float64 {
	s.positions[s.observed%len(s.positions)] = osc.Position()
	if s.observed++; s.observed < len(s.positions) {
		return math.Inf(1)
	}
	first, middle := s.positions[s.observed%len(s.positions)], s.positions[(s.observed+bendSpan)%len(s.positions)]
	return secondsOffGrid(osc.Position()-2*middle+first, osc.Period())
}

// secondsOffGrid returns how far some beats are from a whole number of half-beats.
func secondsOffGrid(beats, period float64) float64 {
	return math.Abs(oscillator.Wrap(2*beats)) * period / 2
}
