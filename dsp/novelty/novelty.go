// Package novelty turns sound into curves that rise where something new happens, and picks onsets
// from them. Curves and pickers take one frame a call, look at no later sound than they declare,
// and allocate nothing once built.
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

var curves = []struct {
	name  string
	build func(rate int) Curve
}{
	{"flux", func(rate int) Curve { return dsp.NewFlux(rate) }},
	{"energy", newEnergy},
	{"lowpass", newLowpass},
	{"hfc", newHFC},
	{"percussivity", newPercussivity},
}

// Names lists the curves that New builds.
func Names() []string {
	names := make([]string, len(curves))
	for i, curve := range curves {
		names[i] = curve.name
	}
	return names
}

// New returns the named curve for sound at rate samples a second.
func New(name string, rate int) (Curve, error) {
	if rate < minRate || rate > maxRate {
		return nil, fmt.Errorf("a sample rate of %d Hz is outside %d to %d Hz", rate, minRate, maxRate)
	}
	for _, curve := range curves {
		if curve.name == name {
			return curve.build(rate), nil
		}
	}
	return nil, fmt.Errorf("unknown novelty curve %q: choose from %s", name, strings.Join(Names(), ", "))
}

// The curves' sizes are defined in samples at referenceRate, and keep their duration at other rates.
const referenceRate = 44100

func samplesAt(rate, referenceSamples int) int {
	return int(math.Round(float64(referenceSamples) * float64(rate) / referenceRate))
}
