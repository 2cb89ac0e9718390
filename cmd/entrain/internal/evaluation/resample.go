package evaluation

import (
	"math"

	"gonum.org/v1/gonum/blas/blas32"
)

const (
	sincLobes = 16 // each side of the centre
	// finePhases is how many places between two samples have a filter of their own. The nearest
	// serves, which errs about 60 dB down.
	finePhases = 1024
)

// resample changes the rate through a Hann-windowed sinc filter, and moves nothing in time.
func resample(samples []float32, from, to int) []float32 {
	if from == to {
		return samples
	}
	cutoff := min(1, float64(to)/float64(from)) // of the input's Nyquist frequency
	reach := int(math.Ceil(sincLobes / cutoff))
	var filters [finePhases + 1][]float32
	for phase := range filters {
		filters[phase] = make([]float32, 2*reach+1)
		for i := range filters[phase] {
			x := math.Pi * cutoff * (float64(i-reach) - float64(phase)/finePhases)
			if taper := math.Cos(x / (2 * sincLobes)); x == 0 {
				filters[phase][i] = float32(cutoff)
			} else if taper > 0 {
				filters[phase][i] = float32(cutoff * math.Sin(x) / x * taper * taper)
			}
		}
	}
	padded := make([]float32, len(samples)+2*reach)
	copy(padded[reach:], samples)
	out := make([]float32, int64(len(samples))*int64(to)/int64(from))
	blas := blas32.Implementation()
	for n := range out {
		whole, share := math.Modf(float64(n) * float64(from) / float64(to))
		out[n] = blas.Sdot(2*reach+1, padded[int(whole):], 1, filters[int(share*finePhases+0.5)], 1)
	}
	return out
}
