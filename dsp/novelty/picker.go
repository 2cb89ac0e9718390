package novelty

import (
	"fmt"
	"strings"

	"gonum.org/v1/gonum/stat"

	"github.com/entrain/entrain/dsp"
)

// A Picker finds the onsets in a novelty curve.
type Picker interface {
	// Next takes the curve's newest value, and reports whether an onset lies Lag frames before it.
	Next(value float64) bool
	// Lag is how many frames after the curve's peak the picker decides. It is negative for one that
	// decides while the curve still climbs.
	Lag() int
}

// picking is what the pickers must know of a curve.
type picking struct {
	reach  int     // frames each side that a peak must top, so that one attack is not two onsets
	span   int     // frames in the local median
	margin float64 // over that median, as a share of the background, so that ripples stay under it
	swell  float64 // and as a share of the median itself, or a held bass note's ripple would be onsets
	floor  float64 // the least rise that counts, in the curve's own unit
	ratio  float64 // of instant to average
	climb  int     // frames from passing that ratio to the curve's peak
}

// PickerNames lists the pickers that NewPicker builds.
func PickerNames() []string { return []string{"threshold", "ratio"} }

// NewPicker returns the named picker, set for the named curve. "threshold" takes the peaks that
// clear a local threshold. "ratio" takes the first of each cluster of frames that stand well above
// the last half second: it decides at once, and is less accurate.
func NewPicker(name, curve string) (Picker, error) {
	kind, err := kindOf(curve)
	if err != nil {
		return nil, err
	}
	switch name {
	case "threshold":
		return &thresholdPicker{picking: kind.picking, room: make([]float64, backgroundFrames, 2*backgroundFrames)}, nil
	case "ratio":
		return &ratioPicker{picking: kind.picking, sinceLoud: clusterFrames}, nil
	}
	return nil, fmt.Errorf("unknown picker %q: choose from %s", name, strings.Join(PickerNames(), ", "))
}

// backgroundFrames is the span of the mean that makes the threshold follow the music's level.
const backgroundFrames = 2 * dsp.FrameRate

type thresholdPicker struct {
	picking
	room   []float64 // ends with the last backgroundFrames values, which are moved only when it is full
	frames int       // of those, that have been heard
}

func (p *thresholdPicker) Lag() int { return p.reach }

func (p *thresholdPicker) Next(value float64) bool {
	if len(p.room) == cap(p.room) {
		p.room = p.room[:copy(p.room, p.room[backgroundFrames:])]
	}
	p.room = append(p.room, value)
	p.frames = min(p.frames+1, backgroundFrames)
	values := p.room[len(p.room)-backgroundFrames:]

	at := backgroundFrames - 1 - p.reach
	peak := values[at]
	for i := 1; i <= p.reach; i++ {
		if values[at-i] >= peak || values[at+i] > peak {
			return false
		}
	}
	// The peak clears the median if it clears most of the values, which needs no sorting.
	background := stat.Mean(values[backgroundFrames-p.frames:], nil)
	limit, cleared := (peak-p.margin*background-p.floor)/(1+p.swell), 0
	for _, v := range values[backgroundFrames-p.span:] {
		if v < limit {
			cleared++
		}
	}
	return cleared > p.span/2
}

const (
	averageFrames = dsp.FrameRate / 2  // half a second
	clusterFrames = dsp.FrameRate / 15 // loud frames this close together are one onset
)

type ratioPicker struct {
	picking
	values    [averageFrames]float64 // newest last
	frames    int                    // of values, that have been heard
	sinceLoud int                    // frames, counted no further than past the cluster
}

func (p *ratioPicker) Lag() int { return -p.climb }

func (p *ratioPicker) Next(value float64) bool {
	push(p.values[:], value)
	p.frames = min(p.frames+1, averageFrames)
	p.sinceLoud = min(p.sinceLoud, clusterFrames) + 1
	if value <= p.ratio*stat.Mean(p.values[averageFrames-p.frames:], nil)+p.floor {
		return false
	}
	first := p.sinceLoud > clusterFrames
	p.sinceLoud = 0
	return first
}

func push(values []float64, newest float64) {
	values[copy(values, values[1:])] = newest
}
