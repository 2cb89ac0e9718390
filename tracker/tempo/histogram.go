package tempo

import (
	"cmp"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// A Histogram gives each of a rising series of tempi a score: the higher, the more likely.
type Histogram struct {
	BPM   []float64
	Score []float64
}

// A Peak is a local maximum of a Histogram, placed between its points.
type Peak struct {
	BPM   float64
	Score float64
}

// Peaks returns the local maxima, highest first. A slope that runs off either end is not one.
func (h Histogram) Peaks() []Peak {
	var peaks []Peak
	for i := range h.Score {
		if peak, ok := h.peakAt(i); ok {
			peaks = append(peaks, peak)
		}
	}
	slices.SortStableFunc(peaks, func(a, b Peak) int { return cmp.Compare(b.Score, a.Score) })
	return peaks
}

// peakAt fits a parabola to the three points nearest to i.
func (h Histogram) peakAt(i int) (Peak, bool) {
	last := len(h.Score) - 1
	if last < 2 || i > 0 && h.Score[i-1] >= h.Score[i] || i < last && h.Score[i+1] > h.Score[i] {
		return Peak{}, false
	}
	middle := min(max(i, 1), last-1)
	before, at, after := h.Score[middle-1], h.Score[middle], h.Score[middle+1]
	bend := before - 2*at + after
	offset := (before - after) / (2 * bend)
	if vertex := float64(middle) + offset; !(bend < 0) || vertex < -0.5 || vertex > float64(last)+0.5 {
		return Peak{}, false
	}
	step := (h.BPM[middle+1] - h.BPM[middle-1]) / 2
	return Peak{BPM: min(max(h.BPM[middle]+offset*step, h.BPM[0]), h.BPM[last]), Score: h.Score[i]}, true
}

// Best returns the tempo of the highest peak, and as its confidence the share of that peak's height
// that stands above the median score. The error is a *NoTempoError.
func (h Histogram) Best() (bpm, confidence float64, err error) {
	peaks := h.Peaks()
	if len(peaks) == 0 || peaks[0].Score <= 0 {
		return 0, 0, noTempo("no period in the method's range stands out")
	}
	return peaks[0].BPM, min(max(1-quantile(h.Score, 0.5)/peaks[0].Score, 0), 1), nil
}

// Fuse returns the mean of histograms, such as those of several trials or listeners. It panics
// unless they all have the same tempi, as those of tempograms do.
func Fuse(histograms ...Histogram) Histogram {
	if len(histograms) == 0 {
		return Histogram{}
	}
	fused := Histogram{BPM: slices.Clone(histograms[0].BPM), Score: make([]float64, len(histograms[0].BPM))}
	for _, h := range histograms {
		if !slices.Equal(h.BPM, fused.BPM) {
			panic("tempo: fusing histograms of different tempi")
		}
		floats.AddScaled(fused.Score, 1/float64(len(histograms)), h.Score)
	}
	return fused
}

// emptyHistogram has a point every step BPM from low to high.
func emptyHistogram(low, high, step float64) Histogram {
	points := int((high-low)/step) + 1
	return Histogram{BPM: floats.Span(make([]float64, points), low, high), Score: make([]float64, points)}
}
