// Package hypothesis decides whether the oscillator stays on its beat or moves to another.
//
// Every move is weighed in one way. Its log odds are those of the meter stage, which remembers minutes, plus the
// resonance map's, which remembers seconds and whose say is bounded. The move is made when they exceed a fixed cost.
// Package level has the last word on the moves to half and twice the tempo.
package hypothesis

import (
	"math"

	"github.com/entrain/entrain/tracker/internal/level"
	"github.com/entrain/entrain/tracker/internal/meter"
	"github.com/entrain/entrain/tracker/internal/resonance"
	"github.com/entrain/entrain/tracker/oscillator"
)

const (
	// cost is the log odds that a move needs. Without it, the beat would flip between two that are equally likely.
	cost = 2.0
	// The map's log odds are those of its two weights, each with mapDoubt added, times mapGain. That bounds its say,
	// which changes with the arrangement, so that it cannot overrule a meter stage that is sure.
	mapDoubt, mapGain = 0.05, 2.5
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
	Agility     float64 // lowers the cost
	Level       *level.Chooser
	PhasePinned bool // the user has tapped this phase, or the band has counted it in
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
	own := m.Near(current)
	modes, onGrid := [NewGrid + 1]resonance.Mode{}, own
	if own.Weight < 0.9 { // or there is no weight left to look for
		modes, onGrid = relatedModes(m, current, own)
	}
	if onGrid.Weight < 0.5 {
		modes[NewGrid] = m.Best(onGrid)
	}
	if !grid.Ready {
		return Choice{Stay, onGrid}
	}
	needed := cost * math.Exp2(-s.Agility/2)
	offBeat, newGrid := grid.OffBeat+mapOdds(modes[OffBeat], own), grid.OffGrid+mapOdds(modes[NewGrid], onGrid)
	// The map hears a beat that is too slow for it at twice its tempo, so it has no say between those two.
	if current.Period < 60/resonance.SlowestBPM {
		grid.Double += mapOdds(modes[Double], own)
	}
	if 2*current.Period < 60/resonance.SlowestBPM {
		grid.Halve += mapOdds(modes[Halve], own)
	}
	move, speed := Stay, s.Level.Speed(current.Period, grid, needed)
	switch {
	case newGrid > needed && modes[NewGrid].Weight > onGrid.Weight: // the meter stage can reject a grid, but only the map can offer another
		move = NewGrid
	case speed > 1:
		move = Double
	case speed < 1:
		move = Halve
	case offBeat > needed && !s.PhasePinned:
		move = OffBeat
	}
	modes[Stay] = onGrid
	return Choice{move, modes[move]}
}

func mapOdds(rival, kept resonance.Mode) float64 {
	return mapGain * math.Log((rival.Weight+mapDoubt)/(kept.Weight+mapDoubt))
}

// relatedModes returns the mode that each move on the grid leads to. It also returns the heaviest of those
// and the oscillator's own, as what it says of the oscillator's own pulse.
func relatedModes(m *resonance.Map, current resonance.Pulse, own resonance.Mode) (related [NewGrid + 1]resonance.Mode, heaviest resonance.Mode) {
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
		if mode.Weight > heaviest.Weight {
			phase := current.Phase + oscillator.Wrap(mode.Phase-expected.Phase)/r.speed
			heaviest = resonance.Mode{Pulse: resonance.Pulse{Period: mode.Period * r.speed, Phase: phase}, Weight: mode.Weight}
		}
	}
	return related, heaviest
}
