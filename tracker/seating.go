package tracker

import (
	"math"

	"github.com/entrain/entrain/tracker/internal/resonance"
	"github.com/entrain/entrain/tracker/oscillator"
)

var (
	reseatRatio = 3.0  // how many times heavier another mode must be for the oscillator to jump to it
	levelCredit = 10.0 // seconds of support that a metrical level can save up
	creditRate  = 1.0
	levelDebt   = 0.7
)

// A seating decides which of the map's modes the oscillator follows. Weight at half or double its
// tempo, and in step with it, counts for it, so that the metrical level does not flip with every
// change of section.
type seating struct {
	credit float64 // seconds for which the present level has outweighed its relatives
	chosen bool    // the user has tapped this level
}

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
		s.credit = min(s.credit+creditRate*readSeconds, levelCredit)
		return seat{Mode: own}
	}
	if free {
		*s = seating{}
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
		s.credit = min(s.credit+creditRate*readSeconds*(own.Weight-relative.Weight)/family, levelCredit)
	}
	if relative.Weight > own.Weight {
		stay = resonance.Mode{Pulse: asOwn, Weight: relative.Weight}
	}

	if best := m.Best(stay); best.Weight > reseatRatio*stay.Weight {
		if math.Abs(math.Log2(best.Period/period)) > sameMusic {
			*s = seating{}
		}
		return seat{best, true}
	}
	if !s.chosen && s.credit < -levelDebt && relative.Weight > reseatRatio*own.Weight {
		s.credit = 0
		return seat{relative, true}
	}
	return seat{Mode: stay}
}
