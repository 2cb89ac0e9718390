package meter

import (
	"math"

	"github.com/entrain/entrain/tracker/internal/network"
)

// A chain is the forward filter of a hidden Markov model. training/chain.c is its twin.
//
// At each step every state moves on to its successor. Then each kind of change, with its hazard, draws the state
// afresh from the prior among the states of its group. Then the states are weighted by their likelihoods.
type chain struct {
	states    []state
	changes   []change
	posterior []float64
	spare     []float64
}

type state struct {
	before  int // the state that it follows
	prior   float64
	outputs []int // of the model; their sum, times gain, is its log likelihood
	gain    float64
}

// A change keeps the state's group, which is a number below that of the states.
type change struct {
	hazardAt int // among the model's outputs
	group    []int
	share    []float64 // each state's prior within its group
}

func newChain(states []state) *chain {
	c := &chain{states: states, posterior: make([]float64, len(states)), spare: make([]float64, len(states))}
	c.reset()
	return c
}

func (c *chain) addChange(hazardAt int, groupOf func(state int) int) {
	kind := change{hazardAt, make([]int, len(c.states)), make([]float64, len(c.states))}
	totals := make([]float64, len(c.states))
	for i, s := range c.states {
		kind.group[i] = groupOf(i)
		totals[kind.group[i]] += s.prior
	}
	for i, s := range c.states {
		kind.share[i] = s.prior / totals[kind.group[i]]
	}
	c.changes = append(c.changes, kind)
}

func (c *chain) reset() {
	for i, s := range c.states {
		c.posterior[i] = s.prior
	}
}

// step takes the model's outputs for a cell.
func (c *chain) step(outputs []float32) {
	for i, s := range c.states {
		c.spare[i] = c.posterior[s.before]
	}
	p, totals := c.spare, c.posterior
	for _, kind := range c.changes {
		clear(totals)
		for i, group := range kind.group {
			totals[group] += p[i]
		}
		hazard := network.Logistic(bounded(float64(outputs[kind.hazardAt]) + hazardBias))
		for i, group := range kind.group {
			p[i] += hazard * (kind.share[i]*totals[group] - p[i])
		}
	}
	var total float64
	for i, s := range c.states {
		var sum float32
		for _, at := range s.outputs {
			sum += outputs[at]
		}
		p[i] *= math.Exp(bounded(s.gain * float64(sum)))
		total += p[i]
	}
	for i := range p {
		c.posterior[i] = p[i] / total
	}
}

// bounded limits a logarithm, so that no state's probability can fall to zero, however odd the sound.
func bounded(logarithm float64) float64 { return min(max(logarithm, -30), 30) }
