package eeg

import (
	"errors"
	"fmt"
	"math"
	"regexp"
)

// notASignal matches the names of annotation and status channels.
var notASignal = regexp.MustCompile(`(?i)^((edf|bdf) )?(annotations?|status|trig(gers?)?|sti(m(ulus)?)?|markers?|events?|labels?)` +
	`([ _]?(\d+|id|code|channel|date|duration))?$`)

// An input is a channel that is used: where it goes, and how much of it.
type input struct {
	channel int // its index among those that hold a signal
	trial   int
	weight  float64
}

// A mix says how a file's channels become curves.
type mix struct {
	inputs   []input
	channels []string // the inputs' names
	trials   []string // the curves' names
}

func planMix(channels []string, opts Options) (mix, error) {
	picked := opts.Channels
	if picked == nil {
		for i := range channels {
			picked = append(picked, i+1)
		}
	}
	switch {
	case len(picked) == 0:
		return mix{}, errors.New("no channel holds a signal")
	case opts.Weights != nil && opts.Trials:
		return mix{}, errors.New("trials are already summed, and take no weights")
	case opts.Weights != nil && len(opts.Weights) != len(picked):
		return mix{}, &WeightCountError{Weights: len(opts.Weights), Channels: len(picked)}
	}
	var m mix
	for i, place := range picked {
		if place < 1 || place > len(channels) {
			return mix{}, fmt.Errorf("there is no channel %d among its %d", place, len(channels))
		}
		in := input{channel: place - 1, weight: 1 / float64(len(picked))}
		if opts.Trials {
			in.trial, in.weight = i, 1
		} else if opts.Weights != nil {
			in.weight = opts.Weights[i]
		}
		m.inputs = append(m.inputs, in)
		m.channels = append(m.channels, channels[in.channel])
	}
	m.trials = []string{""}
	if opts.Trials {
		m.trials = m.channels
	}
	return m, nil
}

// emptyTrials returns the mix's curves, with samples zeros in each.
func (m mix) emptyTrials(samples int) []Trial {
	trials := make([]Trial, len(m.trials))
	for i, name := range m.trials {
		trials[i] = Trial{Name: name, Curve: make([]float64, samples)}
	}
	return trials
}

// A WeightCountError says that the weights do not fit the channels.
type WeightCountError struct{ Weights, Channels int }

func (e *WeightCountError) Error() string {
	return fmt.Sprintf("the count of weights is %d, but the count of channels is %d", e.Weights, e.Channels)
}

// maxValue bounds samples and weights, so that no sum of their products overflows.
const maxValue = 1e100

func isUsable(x float64) bool { return math.Abs(x) < maxValue }
