package envelope

import (
	"math"
	"math/bits"

	"gonum.org/v1/gonum/floats"
)

const (
	// Each transform covers at least this many seconds, of which an eighth at each end is only
	// context: a cycle of the lowest bass.
	transformSeconds = 0.17
	// The low-pass filter before decimation is a Hann window this many outputs long.
	smoothingOutputs = 4
)

// Hilbert is the magnitude of a sound's analytic signal, decimated. It transforms overlapping
// blocks, so its memory does not grow with the sound.
type Hilbert struct {
	filter   analyticFilter
	margin   int
	block    []float64 // margin samples that are done with, then those waiting
	analytic []complex128

	factor     int
	smoothing  []float64
	magnitudes []float64 // waiting to be decimated
}

// NewHilbert returns an envelope with one value for every factor samples. Value i is centred on
// sample (i+2)·factor. It panics unless rate and factor are positive.
func NewHilbert(rate, factor int) *Hilbert {
	if rate < 1 || factor < 1 {
		panic("envelope: the rate and the factor must be positive")
	}
	size := max(1<<bits.Len(uint(transformSeconds*float64(rate))), 8)
	h := &Hilbert{
		filter:    newAnalyticFilter(size),
		margin:    size / 8,
		block:     make([]float64, size/8, size),
		analytic:  make([]complex128, size),
		factor:    factor,
		smoothing: make([]float64, smoothingOutputs*factor),
	}
	for i := range h.smoothing {
		h.smoothing[i] = (1 - math.Cos(2*math.Pi*float64(i)/float64(len(h.smoothing)))) / float64(len(h.smoothing))
	}
	return h
}

// Append appends to dst the values that mono completes. They run up to a third of a second behind.
func (h *Hilbert) Append(dst []float64, mono []float32) []float64 {
	for len(mono) > 0 {
		taken := min(cap(h.block)-len(h.block), len(mono))
		for _, x := range mono[:taken] {
			h.block = append(h.block, float64(x))
		}
		mono = mono[taken:]
		if len(h.block) == cap(h.block) {
			h.transform()
			dst = h.decimate(dst)
		}
	}
	return dst
}

func (h *Hilbert) transform() {
	size := len(h.block)
	for i, x := range h.block {
		h.analytic[i] = complex(2*x/float64(size), 0)
	}
	h.filter.apply(h.analytic)
	for _, z := range h.analytic[h.margin : size-h.margin] {
		h.magnitudes = append(h.magnitudes, math.Sqrt(real(z)*real(z)+imag(z)*imag(z)))
	}
	h.block = h.block[:copy(h.block, h.block[size-2*h.margin:])]
}

func (h *Hilbert) decimate(dst []float64) []float64 {
	rest := h.magnitudes
	for ; len(rest) >= len(h.smoothing); rest = rest[h.factor:] {
		dst = append(dst, floats.Dot(h.smoothing, rest[:len(h.smoothing)]))
	}
	h.magnitudes = h.magnitudes[:copy(h.magnitudes, rest)]
	return dst
}
