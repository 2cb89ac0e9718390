// Package hypothesis selects which mode of the resonance map the oscillator follows.
//
// The map remembers seconds, so it changes its mind with the arrangement. A mode on another grid is
// therefore followed only once the meter stage finds that the present grid no longer fits. A mode on
// the same grid, which is the off-beat or another metrical level, must win over a long time.
package hypothesis

import (
	"math"

	"github.com/entrain/entrain/dsp"
	"github.com/entrain/entrain/tracker/internal/meter"
	"github.com/entrain/entrain/tracker/internal/resonance"
	"github.com/entrain/entrain/tracker/oscillator"
)

// Every is the number of steps between selections.
const Every = 3

const seconds = Every * 1.0 / dsp.StepRate

// SameTempo is the octaves by which two tempi may differ and still count as one.
const SameTempo = 0.15

// A hysteresis says when to move within a grid. Each second adds the evidence for the present choice to
// its lead, up to mostLead. The move is made once the meter stage's log odds for it, times gain, exceed
// the lead by the margin.
type hysteresis struct{ mostLead, gain, margin float64 }

var (
	// On a steady grid a choice can build up a lead that outlasts a half-time section, or a syncopated one.
	steadyPhase = hysteresis{mostLead: 50, gain: 3, margin: 2}
	steadyLevel = hysteresis{mostLead: 40, gain: 3, margin: 3}
	looseLevel  = hysteresis{mostLead: 10, gain: 1, margin: 0.7}
)

const (
	leastLead = -10 // seconds: the map alone cannot overrule a meter stage that is sure
	// The meter stage's evidence counts for as much as the map's can at these log odds.
	meterSureOdds = 4
	// crossRhythmSeconds is how long a tempo in a simple ratio to an established grid's is taken for a cross rhythm.
	crossRhythmSeconds = 8
)

// A Move is how the oscillator is to change.
type Move uint8

// The moves.
const (
	Stay    Move = iota
	OffBeat      // by half a beat
	Double       // to twice its tempo
	Halve        // to half of it
	NewGrid      // to a tempo and phase that have nothing to do with its own
)

// A Choice is a move, and the map's mode that is behind it. To stay, the mode is given at the
// oscillator's own level and phase.
type Choice struct {
	Move Move
	resonance.Mode
}

// A Selector decides for one oscillator.
type Selector struct {
	ratio float64 // how many times heavier a mode on another grid must be

	lead [NewGrid]float64 // seconds by which the present choice leads each move on its grid
	grid steadiness

	// The user has tapped or guessed this level, or tapped this phase.
	LevelPinned, PhasePinned bool
}

// New asks for a ratio of 3 at an agility of 0, and of 2 at an agility of 2.
func New(agility float64) Selector { return Selector{ratio: 1 + 2*math.Exp2(-agility/2)} }

// Reset forgets the grid.
func (s *Selector) Reset() { *s = Selector{ratio: s.ratio} }

// Established reports that the music has kept to the oscillator's grid for a while.
func (s *Selector) Established() bool { return s.grid.age > steadyAge }

// Steady reports that it still does.
func (s *Selector) Steady() bool { return s.Established() && s.grid.fit > 0 }

// Observe takes the meter stage's reading, before each selection. It reports that the oscillator has
// slid onto a new grid without a jump.
func (s *Selector) Observe(grid meter.Reading, osc *oscillator.Oscillator) (slid bool) {
	if slid = s.grid.observe(grid, osc); slid {
		s.Moved(NewGrid, 0)
	}
	return slid
}

// Heaviest chooses the heaviest mode, for an oscillator that has no beat to keep.
func Heaviest(m *resonance.Map, current resonance.Pulse) Choice {
	own := m.Near(current)
	if best := m.Best(own); best != own {
		return Choice{NewGrid, best}
	}
	return Choice{Stay, own}
}

// Select chooses for an oscillator that is at some pulse.
func (s *Selector) Select(m *resonance.Map, current resonance.Pulse, grid meter.Reading) Choice {
	steady, own := s.Steady(), m.Near(current)
	related, stay := [NewGrid]resonance.Mode{}, own
	if own.Weight < 0.9 { // or there is no weight left to look for
		related, stay = relatedModes(m, current, own, steady || s.PhasePinned)
	}
	if !steady && stay.Weight < 0.5 {
		if best := m.Best(stay); best.Weight > s.ratio*stay.Weight && !s.isCrossRhythm(best.Period/current.Period) {
			return Choice{NewGrid, best}
		}
	}

	if off := related[OffBeat]; steady && off.Weight > 0.5 && s.grid.isCutTo(off.Pulse, current) {
		return Choice{NewGrid, off}
	}

	odds := [NewGrid]float64{OffBeat: grid.OffBeat, Double: grid.Double, Halve: grid.Halve}
	for move := OffBeat; move < NewGrid; move++ {
		rule, allowed := looseLevel, related[move].Weight > s.ratio*own.Weight
		if move == OffBeat {
			rule, allowed = steadyPhase, steady && grid.Ready // on a loose grid the off-beat is a mode like any other
		} else if steady {
			rule, allowed = steadyLevel, grid.Ready
		}
		evidence := -min(max(odds[move]/meterSureOdds, -1), 1)
		if both := own.Weight + related[move].Weight; both > 0 {
			evidence += (own.Weight - related[move].Weight) / max(both, stay.Weight)
		}
		s.lead[move] = min(max(s.lead[move]+seconds*evidence, leastLead), rule.mostLead)
		pinned := s.PhasePinned || s.LevelPinned && move != OffBeat
		if allowed && !pinned && staysOnMap(move, current.Period) && rule.gain*odds[move]-s.lead[move] > rule.margin {
			return Choice{move, related[move]}
		}
	}
	return Choice{Stay, stay}
}

func (s *Selector) isCrossRhythm(ratio float64) bool {
	if !s.Established() || s.grid.unfit > crossRhythmSeconds {
		return false
	}
	const tolerance = 0.025 // about the map's resolution
	for _, simple := range [...]float64{2, 3. / 2, 4. / 3} {
		if math.Abs(max(ratio, 1/ratio)/simple-1) < tolerance {
			return true
		}
	}
	return false
}

// Moved tells the selector that its choice was followed, to a tempo so many octaves away.
func (s *Selector) Moved(move Move, octaves float64) {
	switch {
	case move == OffBeat:
		s.lead[OffBeat] = max(-s.lead[OffBeat], 0)
	case move == Double:
		s.lead = [NewGrid]float64{Halve: max(-s.lead[Double], 0)}
	case move == Halve:
		s.lead = [NewGrid]float64{Double: max(-s.lead[Halve], 0)}
	case math.Abs(octaves) > SameTempo:
		s.Reset()
	default: // much the same tempo is likely to have the same level
		s.lead = [NewGrid]float64{Double: min(s.lead[Double], looseLevel.mostLead), Halve: min(s.lead[Halve], looseLevel.mostLead)}
		s.grid, s.PhasePinned = steadiness{}, false
	}
}

func staysOnMap(move Move, period float64) bool {
	return (move != Double || 120/period < resonance.FastestBPM) && (move != Halve || 30/period > resonance.SlowestBPM)
}

// relatedModes returns the mode that each move on the grid leads to. It also returns the heaviest of those
// and the oscillator's own, as what it says of the oscillator's own pulse.
func relatedModes(m *resonance.Map, current resonance.Pulse, own resonance.Mode, withOffBeat bool) (related [NewGrid]resonance.Mode, heaviest resonance.Mode) {
	heaviest = own
	for _, r := range [...]struct {
		move         Move
		speed, shift float64
	}{{OffBeat, 1, 0.5}, {Double, 2, 0}, {Halve, 0.5, 0}, {Halve, 0.5, 0.5}} {
		expected := resonance.Pulse{Period: current.Period / r.speed, Phase: current.Phase*r.speed + r.shift}
		mode := m.Near(expected)
		if mode.Weight >= related[r.move].Weight {
			related[r.move] = mode
		}
		if mode.Weight > heaviest.Weight && (r.move != OffBeat || withOffBeat) {
			phase := current.Phase + oscillator.Wrap(mode.Phase-expected.Phase)/r.speed
			heaviest = resonance.Mode{Pulse: resonance.Pulse{Period: mode.Period * r.speed, Phase: phase}, Weight: mode.Weight}
		}
	}
	return related, heaviest
}
