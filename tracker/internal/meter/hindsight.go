package meter

import (
	"math"
	"slices"

	"github.com/entrain/entrain/tracker/internal/frontend"
	"github.com/entrain/entrain/tracker/internal/network"
)

// A Summary is what the meter stage needs of one step.
type Summary struct {
	values    summary
	fluxDelay float32
}

// A Summarizer makes the summaries of one stream.
type Summarizer struct{ history history }

// Next returns the summary of the newest step.
func (s *Summarizer) Next(step *frontend.Step) Summary {
	s.history.add(step)
	return Summary{*s.history.at(s.history.steps - 1), float32(step.FluxDelay)}
}

// A Cell is the meter model's outputs for half a beat.
type Cell []float32

// Replay runs the meter model over the cells between some edges, which are in seconds from the start of the steps.
func Replay(steps []Summary, edges []float64) []Cell {
	h, d, model := &history{fluxDelay: float64(steps[0].fluxDelay)}, new(describer), network.NewResidual(trainedLayers())
	var cells []Cell
	for i := 1; i < len(edges); i++ {
		for ; h.now() < edges[i]+cellDelay; h.steps++ {
			*h.at(h.steps) = steps[min(int(h.steps), len(steps)-1)].values
		}
		outputs := model.Next(d.describe(h, edges[i-1], edges[i]))
		cells = append(cells, slices.Clone(outputs))
	}
	return cells
}

// Level returns the log likelihoods that the music is at twice the grid's tempo and at half of it, against its being at that tempo.
func (c Cell) Level() (double, half float64) {
	same := c[levelAt+sameLevel]
	return gain * float64(c[levelAt+doubleLevel]-same), gain * float64(c[levelAt+halfLevel]-same)
}

// A Place is where a cell lies in its bar.
type Place struct {
	BeatsPerBar int
	Cell        int     // from 0; the even ones start beats
	OnGrid      float64 // the forward filter's log odds that the cell is a half-beat of the music at all
}

// A Hint is what is known of a cell beside the model's outputs.
type Hint struct {
	OnBeat float64 // adds to the log likelihood that it starts a beat
	// These come off the log odds of a change that keeps the beat, and of one that does not.
	RecountCost, RegridCost float64
}

// Places returns the likeliest place of each cell, by Viterbi's algorithm on the live stage's chain. Bars have a fixed
// length, or with 0 three or four beats.
func Places(cells []Cell, hints []Hint, beatsPerBar int) []Place {
	c := newPlaceChain(beatsPerBar)
	count := len(c.places) // being off the grid is left out, so that the count goes on through a break
	places, before := make([]Place, len(cells)), make([]uint8, len(cells)*count)
	scores, next, bestIn := make([]float64, count), make([]float64, count), make([]int, len(c.states))
	logShares := make([][]float64, len(c.changes))
	for state := range scores {
		scores[state] = math.Log(c.states[state].prior)
		for k, kind := range c.changes {
			logShares[k] = append(logShares[k], math.Log(kind.share[state]))
		}
	}
	for n, outputs := range cells {
		c.step(outputs)
		places[n].OnGrid = math.Log((c.half(0) + c.half(1)) / c.offGrid())

		from := before[n*count:][:count]
		moved := func(state int) float64 { return scores[c.states[state].before] }
		for state := range next {
			next[state], from[state] = moved(state), uint8(c.states[state].before)
		}
		for k, kind := range c.changes {
			for state, group := range kind.group[:count] {
				bestIn[group] = state
			}
			for state, group := range kind.group[:count] {
				if moved(state) > moved(bestIn[group]) {
					bestIn[group] = state
				}
			}
			cost := hints[n].RecountCost
			if kind.hazardAt == newGridAt {
				cost = hints[n].RegridCost
			}
			hazard := math.Log(network.Logistic(float64(outputs[kind.hazardAt]) + hazardBias - cost))
			for state, group := range kind.group[:count] {
				if score := moved(bestIn[group]) + hazard + logShares[k][state]; score > next[state] {
					next[state], from[state] = score, uint8(c.states[bestIn[group]].before)
				}
			}
		}
		for state, s := range c.states[:count] {
			for _, at := range s.outputs {
				next[state] += s.gain * float64(outputs[at])
			}
			if c.places[state].cell%2 == 0 {
				next[state] += hints[n].OnBeat
			}
		}
		scores, next = next, scores
	}
	state := slices.Index(scores, slices.Max(scores))
	for n := range slices.Backward(cells) {
		p := c.places[state].inBar()
		places[n].BeatsPerBar, places[n].Cell, state = p.beatsPerBar, p.cell, int(before[n*count+state])
	}
	return places
}
