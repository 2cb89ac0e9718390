package resonance

import (
	"math"
	"slices"
)

const (
	// The map's rates are averaged over this many steps each side of a beat, since they rise only after a change.
	rateReach = 25
	// roundingVariance, in steps², is that of the change between two beats' lengths which comes of rounding their times.
	roundingVariance = 0.5
	// rateGain scales the rates of drift and slip, which the frame model trusts further than new music allows.
	rateGain = 2
	// A jump's log probability is that of a reset nearby, at least leastJump, less jumpCost. With hindsight a true change is
	// found in its place however dear it is.
	leastJump, jumpCost = 1e-5, 20
)

// A PathBeat is a beat on the likeliest path through the map.
type PathBeat struct {
	Step  int     // with which it sounds
	Score float64 // the log likelihood of the path so far
	Jump  bool    // it starts another tempo or phase
}

// A viterbiStep is how the best paths reached a beat on one step.
type viterbiStep struct {
	before [beatLengths]uint8 // for each length, that of the beat before, or afterJump
	best   uint8              // the length that ends the best of them
	jump   uint8              // the length of the best beat that belongs to no tempo
}

const afterJump = math.MaxUint8

// Viterbi returns the likeliest beats. Each lasts about as long as the one before, as far as the map's rates of drift and
// slip allow, or it is a jump, which may have any length and lead to any tempo. The last LongestBeat steps must have no
// evidence, so that the path can end at any phase. allowed gives the shortest and the longest beat that may end with a step.
// Each unit of agility makes the tempo drift e times as readily.
func Viterbi(scores []BeatScores, agility float64, allowed func(step int) (shortest, longest int)) []PathBeat {
	// For the latest steps: the best path into each length that starts there, the best that ends there, and their origins.
	type boundary struct {
		into [beatLengths]float32
		from [beatLengths]uint8
		best float32
	}
	var recent [LongestBeat + 1]boundary
	trace := make([]viterbiStep, len(scores))
	totals := make([]float64, len(scores))
	rates := newRateWindow(scores)
	driftGain := math.Exp(agility)
	impossible := float32(math.Inf(-1))
	for step := range scores {
		here, ends, jump := &trace[step], [beatLengths]float32{}, impossible
		shortest, longest := allowed(step)
		first, last := max(shortest-ShortestBeat, 0), min(longest-ShortestBeat, beatLengths-1)
		best := impossible
		for i, fit := range scores[step].fit {
			start := &recent[(step+len(recent)-ShortestBeat-i)%len(recent)]
			if odd := start.best + fit; odd > jump {
				jump, here.jump = odd, uint8(i)
			}
			if ends[i] = impossible; i >= first && i <= last {
				ends[i], here.before[i] = start.into[i]+fit, start.from[i]
			}
			if ends[i] > best {
				best, here.best = ends[i], uint8(i)
			}
		}
		drift, slip, reset := rates.at(step)
		jump += float32(math.Log(2*rateReach*reset+leastJump) - jumpCost)
		next := &recent[step%len(recent)]
		next.best, totals[step] = best, float64(best)
		// The variance, in steps², of the change from one beat's length to the next grows with the cube of that length.
		perCube := float32(rateGain * (2*driftGain*drift/(rowsPerE*rowsPerE) + 4*slip/(phases*phases)))
		for i := range next.into {
			into, from := jump, uint8(afterJump)
			length := float32(ShortestBeat + i)
			stiffness, reach := 0.5/(roundingVariance+perCube*length*length*length), 2+(ShortestBeat+i)/6
			for j := max(i-reach, first); j <= min(i+reach, last); j++ {
				if score := ends[j] - stiffness*float32((i-j)*(i-j)); score > into {
					into, from = score, uint8(j)
				}
			}
			next.into[i], next.from[i] = into, from
		}
	}
	tail := max(len(scores)-LongestBeat, 0)
	return traceBack(scores, trace, tail+slices.Index(totals[tail:], slices.Max(totals[tail:])))
}

func traceBack(scores []BeatScores, trace []viterbiStep, step int) (path []PathBeat) {
	for length := trace[step].best; step >= 0; {
		isJump := length == afterJump
		if isJump {
			length = trace[step].jump
		}
		path = append(path, PathBeat{step, float64(scores[step].fit[length]), isJump})
		start := step - ShortestBeat - int(length)
		if length = trace[step].before[length]; isJump && start >= 0 {
			length = trace[start].best
		}
		step = start
	}
	slices.Reverse(path)
	for i := 1; i < len(path); i++ {
		path[i].Score += path[i-1].Score
	}
	return path
}

// A rateWindow holds the running totals of the steps' rates.
type rateWindow [][3]float64

func newRateWindow(scores []BeatScores) rateWindow {
	totals := make(rateWindow, len(scores)+1)
	for step := range scores {
		for i, rate := range scores[step].rates {
			totals[step+1][i] = totals[step][i] + float64(rate)
		}
	}
	return totals
}

func (w rateWindow) at(step int) (drift, slip, reset float64) {
	from, to := max(step-rateReach, 0), min(step+rateReach, len(w)-1)
	mean := func(i int) float64 { return (w[to][i] - w[from][i]) / float64(to-from) }
	return mean(0), mean(1), mean(2)
}
