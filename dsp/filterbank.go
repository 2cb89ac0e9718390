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
	spans      []vec.Spans
	weights    []float32
	magnitudes []float32
}

// newFilterbank makes a band of every three neighbouring edges; the bands are a multiple of vec.Dots.
// The window peaks at peakAt, a fraction of its length: 0.5 gives Hann's.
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
		magnitudes: make([]float32, len(edgesHz)-2),
	}
	binHz := rate / float64(size)
	for band := 0; band < len(f.magnitudes); band += vec.Dots {
		var group [vec.Dots]triangle
		for i := range group {
			edges := edgesHz[band+i:]
			group[i] = triangle{edges[0] / binHz, edges[1] / binHz, edges[2] / binHz}
		}
		f.addGroup(group, size/2)
	}
	return f
}

// A triangle's corners are in bins.
type triangle struct{ low, centre, high float64 }

// weight is the triangle's area over a bin, so that a band narrower than a bin still gets some.
func (t triangle) weight(bin int) float32 {
	areaBelow := func(x float64) float64 {
		rising, falling := min(max(x, t.low), t.centre)-t.low, t.high-min(max(x, t.centre), t.high)
		return rising*rising/(t.centre-t.low)/2 - falling*falling/(t.high-t.centre)/2
	}
	return float32(areaBelow(float64(bin)+0.5) - areaBelow(float64(bin)-0.5))
}

// addGroup pads the triangles to the width of the widest, and the spectrum with zeros for them to reach into.
func (f *filterbank) addGroup(group [vec.Dots]triangle, bins int) {
	var spans vec.Spans
	for i, t := range group {
		first, last := min(int(t.low+0.5), bins-1), min(int(t.high+0.5), bins-1)
		spans.Starts[i], spans.Vectors = int32(first), max(spans.Vectors, int32((last-first)/vec.Lanes+1))
	}
	width := int(spans.Vectors) * vec.Lanes
	for i, t := range group {
		for bin := range width {
			f.weights = append(f.weights, t.weight(int(spans.Starts[i])+bin))
		}
	}
	f.spans = append(f.spans, spans)
	if len(f.spectrum) < bins+width {
		f.spectrum = make([]float32, bins+width)
	}
}

func (f *filterbank) measure() []float32 {
	f.transform.Magnitudes(f.spectrum, f.signal.newest(f.transform.Size()))
	vec.SpanDots(f.magnitudes, f.spectrum, f.weights, f.spans)
	return f.magnitudes
}
