package eeg

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"
	"unicode"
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
	warnings []string
}

func planMix(channels []string, opts Options) (mix, error) {
	picked := opts.Channels
	if picked == nil {
		for i := range channels {
			picked = append(picked, i+1)
		}
	}
	for _, place := range picked {
		if place < 1 || place > len(channels) {
			return mix{}, fmt.Errorf("there is no channel %d among its %d", place, len(channels))
		}
	}
	offered := picked
	picked, err := pickByName(channels, picked, opts.WeightNames)
	switch {
	case err != nil:
		return mix{}, err
	case len(picked) == 0:
		return mix{}, errors.New("no channel holds a signal")
	case opts.Weights != nil && opts.Trials:
		return mix{}, errors.New("trials are already summed, and take no weights")
	case opts.Weights != nil && len(opts.Weights) != len(picked):
		return mix{}, &WeightCountError{Weights: len(opts.Weights), Channels: len(picked)}
	}
	var m mix
	var unweighted []string
	for _, place := range offered {
		if opts.WeightNames != nil && !slices.Contains(picked, place) {
			unweighted = append(unweighted, channels[place-1])
		}
	}
	if len(unweighted) > 0 {
		m.warnings = []string{fmt.Sprintf("leaving out the channels that the weights do not name (%d of %d): %.1000s",
			len(unweighted), len(offered), strings.Join(unweighted, ", "))}
	}
	for i, place := range picked {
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
	if isMean(opts, len(picked)) {
		reference := m.inputs[0]
		reference.trial = 1
		m.inputs, m.trials = append(m.inputs, reference), []string{"", ""}
	}
	return m, nil
}

func isMean(opts Options, channels int) bool {
	return opts.Weights == nil && !opts.Trials && channels > 1
}

// checkMean takes out the curve that follows each plain mean for comparison: the first channel's share of it. A mean
// that varies less than that does has cancelled, and only the rounding errors are left of it.
func (rec *Recording) checkMean() {
	var means []Trial
	var whole, share float64
	for pair := range slices.Chunk(rec.Trials, 2) {
		means, whole, share = append(means, pair[0]), whole+totalVariation(pair[0].Curve), share+totalVariation(pair[1].Curve)
	}
	if rec.Trials, rec.MeanCancels = means, whole < share/2; rec.MeanCancels {
		rec.warnf("the channels cancel in their mean, as they do against an average reference; give weights, or choose a few channels")
	}
}

// totalVariation is how far a curve moves in all, up and down.
func totalVariation(curve []float64) (distance float64) {
	for i := 1; i < len(curve); i++ {
		distance += math.Abs(curve[i] - curve[i-1])
	}
	return distance
}

// pickByName returns the places of the named channels. If some are not among those picked, the order
// must serve, and it returns picked, unless the other names show that the order is wrong.
func pickByName(channels []string, picked []int, names []string) ([]int, error) {
	places := map[string]int{}
	for _, place := range picked {
		places[electrode(channels[place-1])] = place
	}
	delete(places, "")
	var named []int
	var missing, misplaced string
	for i, name := range names {
		place, found := places[electrode(name)]
		if !found || slices.Contains(named, place) {
			missing = name
		} else {
			named = append(named, place)
		}
		if found && i < len(picked) && electrode(channels[picked[i]-1]) != electrode(name) {
			misplaced = name
		}
	}
	switch {
	case len(names) > 0 && len(named) == len(names):
		return named, nil
	case misplaced != "":
		return nil, fmt.Errorf("the weights fit neither by order, as %.40q is in another place, nor by name, as %.40q has no channel of its own",
			misplaced, missing)
	}
	return picked, nil
}

// electrode returns a name less what recorders put around it: "EEG Cz-REF (µV)" and "Cz.." are "cz".
// A bare number is no name.
func electrode(name string) string {
	name, _, _ = strings.Cut(strings.ToLower(name), " (")
	name = strings.Trim(strings.TrimSuffix(strings.TrimPrefix(name, "eeg"), "-ref"), " ._")
	if !strings.ContainsFunc(name, unicode.IsLetter) {
		return ""
	}
	return name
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
