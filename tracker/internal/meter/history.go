package meter

import (
	"math"

	"github.com/entrain/entrain/dsp"
	"github.com/entrain/entrain/tracker/internal/frontend"
	"github.com/entrain/entrain/tracker/internal/network"
	"github.com/entrain/entrain/tracker/internal/salience"
)

// What is kept of each step. training/meter/cells.py is the twin of this file and of cells.go.
const (
	levelGroups, riseGroups = 16, 8

	levelsAt    = 0
	risesAt     = levelsAt + levelGroups
	chromaAt    = risesAt + riseGroups // bass, then treble
	quietAt     = chromaAt + 2*12
	musicAt     = quietAt + 1
	pulseAt     = musicAt + 1
	placesAt    = pulseAt + 1
	beatAt      = placesAt + 7
	phaseAt     = beatAt + 1
	tempiAt     = phaseAt + 2
	fluxAt      = tempiAt + salience.TempoClasses // of the step's two frames
	summarySize = fluxAt + 2
)

type summary [summarySize]float32

// historySteps covers replaySeconds and the longest cell.
const historySteps = (replaySeconds + 4) * dsp.StepRate

// A history is a ring of the latest steps. Step n ends (n+1)/dsp.StepRate seconds after the first began.
type history struct {
	ring      [historySteps]summary
	steps     int64
	fluxDelay float64
}

func (h *history) now() float64 { return float64(h.steps) / dsp.StepRate }

func (h *history) at(step int64) *summary { return &h.ring[max(step, 0)%historySteps] }

func (h *history) add(step *frontend.Step) {
	s := h.at(h.steps)
	h.steps, h.fluxDelay = h.steps+1, step.FluxDelay

	levels, rises := step.Features[:dsp.Bands], step.Features[dsp.Bands:2*dsp.Bands]
	for g := range levelGroups {
		s[levelsAt+g] = mean4(levels[4*g:])
	}
	var flux float32
	for g := range riseGroups {
		s[risesAt+g] = (mean4(rises[8*g:]) + mean4(rises[8*g+4:])) / 2
		flux += s[risesAt+g]
	}
	copy(s[chromaAt:], step.Bass)
	copy(s[chromaAt+12:], step.Treble)
	s[quietAt], s[fluxAt], s[fluxAt+1] = step.Quietness(), step.Features[dsp.FeatureCount-1], flux/riseGroups

	heard := step.Activations
	s[musicAt] = float32(network.Logistic(heard.Music() / 2))
	s[pulseAt] = float32(network.Logistic(heard.Pulse() / 2))
	s[beatAt] = float32(network.Logistic(heard.Beat()))
	softmax(s[placesAt:beatAt], heard.Places())
	copy(s[phaseAt:], heard.Phase())
	softmax(s[tempiAt:fluxAt], heard.Tempi())
}

// sum returns the total of the steps that end from one time until before another, and their number.
func (h *history) sum(from, until float64) (total summary, count int64) {
	first, end := int64(math.Ceil(from*dsp.StepRate))-1, int64(math.Ceil(until*dsp.StepRate))-1
	for step := first; step < end; step++ {
		for i, value := range h.at(step) {
			total[i] += value
		}
	}
	return total, end - first
}

// meanFlux returns the mean flux of what sounded between two times.
func (h *history) meanFlux(from, until float64) float32 {
	low, high := (from+h.fluxDelay)*dsp.FrameRate-0.5, (until+h.fluxDelay)*dsp.FrameRate-0.5
	var total float64
	for frame := max(int64(low), 0); float64(frame) < high; frame++ {
		total += float64(h.at(frame / 2)[fluxAt+frame%2]) * (min(float64(frame+1), high) - max(float64(frame), low))
	}
	return float32(total / (high - low))
}

func mean4(values []float32) float32 { return (values[3] + values[2] + values[1] + values[0]) / 4 }

func softmax(dst, scores []float32) {
	top, total := scores[0], float32(0)
	for _, score := range scores {
		if score > top {
			top = score
		}
	}
	for i, score := range scores {
		dst[i] = float32(math.Exp(float64(score - top)))
		total += dst[i]
	}
	for i := range scores {
		dst[i] /= total
	}
}
