package tracker

import (
	"math"

	"github.com/entrain/entrain/tracker/internal/resonance"
	"github.com/entrain/entrain/tracker/oscillator"
)

const (
	levelCredit = 10.0 // seconds of support that a metrical level can save up
	levelDebt   = 0.7  // and that it may owe
)

// A seating decides which of the map's modes the oscillator follows. Weight at half or double its
// tempo, and in step with it, counts for it, so that the metrical level does not flip with every
// change of section.
type seating struct {
	ratio  float64 // how many times heavier another mode must be for the oscillator to jump to it
	credit float64 // seconds for which the present level has outweighed its relatives
	chosen bool    // the user has tapped or guessed this level
}

// newSeating asks for a ratio of 3 at an agility of 0, and of 2 at an agility of 2.
func newSeating(agility float64) seating { return seating{ratio: 1 + 2*math.Exp2(-agility/2)} }

// A seat is where the oscillator should be.
type seat struct {
	resonance.Mode
	jump bool // it is another mode than the oscillator's own
}

// choose is called every readSeconds. While the oscillator is free, it takes the heaviest mode.
func (s *seating) choose(m *resonance.Map, osc *oscillator.Oscillator, free bool) seat {
	period, phase := osc.Period(), osc.Phase()
	own := m.Near(resonance.Pulse{Period: period, Phase: phase})
	if own.Weight > 0.5 && !free {
		s.credit = min(s.credit+readSeconds, levelCredit)
		return seat{Mode: own}
	}
	if free {
		s.credit, s.chosen = 0, false
		best := m.Best(own)
		return seat{best, best != own}
	}

	// asOwn is the heaviest relative's say on the oscillator's own pulse.
	relative, asOwn := resonance.Mode{}, own.Pulse
	for _, level := range [...]struct{ speed, shift float64 }{{2, 0}, {0.5, 0}, {0.5, 0.5}} {
		expected := resonance.Pulse{Period: period / level.speed, Phase: phase*level.speed + level.shift}
		if mode := m.Near(expected); mode.Weight > relative.Weight {
			relative = mode
			asOwn = resonance.Pulse{Period: mode.Period * level.speed, Phase: phase + oscillator.Wrap(mode.Phase-expected.Phase)/level.speed}
		}
	}
	stay := own
	if family := own.Weight + relative.Weight; family > 0 {
		s.credit = min(s.credit+readSeconds*(own.Weight-relative.Weight)/family, levelCredit)
	}
	if relative.Weight > own.Weight {
		stay = resonance.Mode{Pulse: asOwn, Weight: relative.Weight}
	}

	if best := m.Best(stay); best.Weight > s.ratio*stay.Weight {
		if math.Abs(math.Log2(best.Period/period)) > sameMusic {
			s.credit, s.chosen = 0, false
		}
		return seat{best, true}
	}
	if !s.chosen && s.credit < -levelDebt && relative.Weight > s.ratio*own.Weight {
		s.credit = 0
		return seat{relative, true}
	}
	return seat{Mode: stay}
}
