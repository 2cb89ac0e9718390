package novelty

import (
	"fmt"

	"github.com/entrain/entrain/dsp"
)

// A Picker finds the onsets in a novelty curve.
type Picker interface {
	// Next takes the curve's newest value, and reports whether an onset lies Lag frames before it.
	Next(value float64) bool
	// Lag is how many frames the picker waits before it decides.
	Lag() int
}

// PickerNames lists the pickers that NewPicker builds.
func PickerNames() []string { return []string{"threshold", "ratio"} }

// NewPicker returns the named picker: "threshold" takes the peaks that clear a local threshold, and
// "ratio" takes the first frame of each cluster that stands well above the last half second.
func NewPicker(name string) (Picker, error) {
	switch name {
	case "threshold":
		return &thresholdPicker{}, nil
	case "ratio":
		return &ratioPicker{sinceLoud: clusterFrames + 1}, nil
	}
	return nil, fmt.Errorf("unknown picker %q: choose threshold or ratio", name)
}

const (
	peakReach        = 4   // frames each side that a peak must top, so that one attack is not two onsets
	localFrames      = 15  // the span of the local mean, which ends peakReach after the peak
	backgroundFrames = 200 // the span of the background mean
	backgroundShare  = 0.2 // of the background, added to the threshold so that ripples in a lull stay under it
)

type thresholdPicker struct {
	values [backgroundFrames]float64 // newest last
	frames int
}

func (p *thresholdPicker) Lag() int { return peakReach }

func (p *thresholdPicker) Next(value float64) bool {
	push(p.values[:], value)
	p.frames = min(p.frames+1, backgroundFrames)

	const at = backgroundFrames - 1 - peakReach
	peak := p.values[at]
	for i := 1; i <= peakReach; i++ {
		if p.values[at-i] >= peak || p.values[at+i] > peak {
			return false
		}
	}
	local := mean(p.values[backgroundFrames-localFrames:])
	background := mean(p.values[backgroundFrames-p.frames:])
	return peak > local+backgroundShare*background
}

const (
	averageFrames = dsp.FrameRate / 2  // half a second
	clusterFrames = dsp.FrameRate / 15 // loud frames this close together are one onset
	onsetRatio    = 1.4                // instant over average
)

type ratioPicker struct {
	values    [averageFrames]float64 // newest last
	frames    int
	sinceLoud int
}

func (p *ratioPicker) Lag() int { return 0 }

func (p *ratioPicker) Next(value float64) bool {
	push(p.values[:], value)
	p.frames = min(p.frames+1, averageFrames)
	p.sinceLoud = min(p.sinceLoud, clusterFrames) + 1
	if value <= onsetRatio*mean(p.values[averageFrames-p.frames:]) {
		return false
	}
	first := p.sinceLoud > clusterFrames
	p.sinceLoud = 0
	return first
}

func push(values []float64, newest float64) {
	values[copy(values, values[1:])] = newest
}

func mean(values []float64) float64 {
	var sum float64
	for _, v := range values {
		sum += v
	}
	return sum / float64(len(values))
}
