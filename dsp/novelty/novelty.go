package novelty

import (
	"fmt"
	"math"
	"strings"

	"github.com/entrain/entrain/dsp"
)

// A Curve gives one value, never negative, for each of the dsp.FrameRate frames in a second.
type Curve interface {
	// Next takes the mono samples since the last frame, as dsp.HopEnd divides them.
	Next(hop []float32) float64
	// Delay is the seconds from an onset to the end of the frame in which the curve peaks.
	Delay() float64
}

// Sample rates outside these are refused.
const (
	minRate = 4000
	maxRate = 768000
)

// quietestPower is the floor of the curves that measure power: that of a sound near -90 dBFS.
const quietestPower = 1e-9

type kind struct {
	name    string
	build   func(rate int) Curve
	picking picking
}

var kinds = []kind{
	{"flux", newFlux, picking{reach: 2, span: 25, margin: 0.3, floor: 0.04, ratio: 1.2}},
	{"energy", newEnergy, picking{reach: 5, span: 15, margin: 0.6, floor: quietestPower, ratio: 2, climb: 1}},
	{"lowpass", newLowpass, picking{reach: 5, span: 15, margin: 0.025, swell: 0.25, floor: quietestPower, ratio: 1.4}},
	{"hfc", newHFC, picking{reach: 3, span: 11, margin: 0.06, floor: quietestPower, ratio: 1.2, climb: 3}},
	{"percussivity", newPercussivity, picking{reach: 3, span: 25, margin: 0.2, floor: 10, ratio: 1.2, climb: 1}},
}

func newFlux(rate int) Curve { return dsp.NewFlux(rate) }

func kindOf(name string) (kind, error) {
	for _, k := range kinds {
		if k.name == name {
			return k, nil
		}
	}
	return kind{}, fmt.Errorf("unknown novelty curve %q: choose from %s", name, strings.Join(Names(), ", "))
}

// Names lists the curves that New builds.
func Names() []string {
	names := make([]string, len(kinds))
	for i, k := range kinds {
		names[i] = k.name
	}
	return names
}

// New returns the named curve for sound at rate samples a second.
func New(name string, rate int) (Curve, error) {
	if rate < minRate || rate > maxRate {
		return nil, fmt.Errorf("a sample rate of %d Hz is outside %d to %d Hz", rate, minRate, maxRate)
	}
	k, err := kindOf(name)
	if err != nil {
		return nil, err
	}
	return k.build(rate), nil
}

// The curves' sizes are defined in samples at referenceRate, and keep their duration at other rates.
const referenceRate = 44100

func samplesAt(rate, referenceSamples int) int {
	return int(math.Round(float64(referenceSamples) * float64(rate) / referenceRate))
}
