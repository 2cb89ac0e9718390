package dsp

import (
	"math"
	"math/bits"

	"github.com/entrain/entrain/dsp/internal/vec"
)

// A filterbank measures the newest window of a signal in triangular bands. The same sound gives the
// same magnitudes at any sample rate.
type filterbank struct {
	signal     history
	transform  *vec.Transform
	spectrum   []float32
	spans      []vec.Span
	weights    []float32
	magnitudes []float32
}

// newFilterbank makes a band of every three neighbouring edges. The window peaks at peakAt, a
// fraction of its length: 0.5 gives Hann's.
func newFilterbank(rate, windowSeconds, peakAt float64, edgesHz []float64, longestInput int) *filterbank {
	length := int(math.Round(rate * windowSeconds))
	size := 1 << bits.Len(uint(length-1))
	window := make([]float32, size)
	for i := range length {
		x := (float64(i) + 0.5) / float64(length)
		s := math.Sin(math.Pi / 2 * min(x/peakAt, (1-x)/(1-peakAt)))
		window[size-length+i] = float32(s * s * 2 / float64(size))
	}
	f := &filterbank{
		signal:     newHistory(size, longestInput),
		transform:  vec.NewTransform(window),
		spectrum:   make([]float32, size/2+vec.Lanes),
		magnitudes: make([]float32, len(edgesHz)-2),
	}
	binHz := rate / float64(size)
	for band := range f.magnitudes {
		f.addTriangle(edgesHz[band]/binHz, edgesHz[band+1]/binHz, edgesHz[band+2]/binHz, size/2)
	}
	return f
}

// addTriangle weighs each bin by the triangle's area over it, so that a band narrower than a bin
// still hears something. Its corners are in bins.
func (f *filterbank) addTriangle(low, centre, high float64, bins int) {
	areaBelow := func(x float64) float64 {
		rising, falling := min(max(x, low), centre)-low, high-min(max(x, centre), high)
		return rising*rising/(centre-low)/2 - falling*falling/(high-centre)/2
	}
	first := min(int(low+0.5), bins-1)
	last := min(int(high+0.5), bins-1)
	vectors := (last-first)/vec.Lanes + 1
	f.spans = append(f.spans, vec.Span{Start: int32(first), Vectors: int32(vectors)})
	for i := range vectors * vec.Lanes {
		bin := float64(first + i)
		f.weights = append(f.weights, float32(areaBelow(bin+0.5)-areaBelow(bin-0.5)))
	}
}

func (f *filterbank) measure() []float32 {
	f.transform.Magnitudes(f.spectrum, f.signal.newest(f.transform.Size()))
	vec.SpanDots(f.magnitudes, f.spectrum, f.weights, f.spans)
	return f.magnitudes
}
