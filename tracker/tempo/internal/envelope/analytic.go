package envelope

import (
	"math"
	"math/cmplx"
)

// An analyticFilter takes the negative frequencies out of a block. It runs an FFT forth and back
// without ever sorting the bins, in a third of the time that gonum's transforms take.
type analyticFilter struct {
	turns []complex128 // for a block of n, turns[n/2+k] is exp(-2πik/n)
}

// newAnalyticFilter takes a size that is a power of two, at least 4.
func newAnalyticFilter(size int) analyticFilter {
	turns := make([]complex128, size)
	for half := 1; half < size; half *= 2 {
		for k := range half {
			turns[half+k] = cmplx.Rect(1, -math.Pi*float64(k)/float64(half))
		}
	}
	return analyticFilter{turns}
}

// apply turns a real block into its analytic signal, times half the block's length.
func (f analyticFilter) apply(block []complex128) {
	var sum, alternating complex128
	for i := 0; i < len(block); i += 2 {
		sum, alternating = sum+block[i]+block[i+1], alternating+block[i]-block[i+1]
	}
	f.keepLowerBins(block)
	// The bins at 0 Hz and at the Nyquist frequency belong half to each side.
	even, odd := (alternating-sum)*0.5, (-alternating-sum)*0.5
	for i := 0; i < len(block); i += 2 {
		block[i], block[i+1] = block[i]+even, block[i+1]+odd
	}
}

// keepLowerBins splits x into what makes its even bins and what makes its odd ones, filters each,
// and joins them again. At four values the bins are plain sums, and only the first two are kept.
func (f analyticFilter) keepLowerBins(x []complex128) {
	if len(x) == 4 {
		first, second := x[0]+x[1]+x[2]+x[3], x[0]-x[2]-timesI(x[1]-x[3])
		x[0], x[1], x[2], x[3] = first+second, first+timesI(second), first-second, first-timesI(second)
		return
	}
	half := len(x) / 2
	even, odd, turns := x[:half], x[half:][:half], f.turns[half:][:half]
	for k, turn := range turns {
		even[k], odd[k] = even[k]+odd[k], (even[k]-odd[k])*turn
	}
	f.keepLowerBins(even)
	f.keepLowerBins(odd)
	for k, turn := range turns {
		turned := odd[k] * cmplx.Conj(turn)
		even[k], odd[k] = even[k]+turned, even[k]-turned
	}
}

func timesI(z complex128) complex128 { return complex(-imag(z), real(z)) }
