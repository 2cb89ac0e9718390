package oscillator

import "sort"

const (
	maxSynchrony = 0.94 // b: keeps the focus from closing altogether

	leastFocus = 1.0
	focusStep  = 0.001
	focusSteps = 9000 // up to κ = 10
)

// focusFor is A⁻¹: the least κ, on a grid from 1 to 10, whose A(κ) reaches the synchrony. The grid is
// searched rather than stored, since onsets are rare and a table would cost every program its start-up.
func focusFor(synchrony float64) float64 {
	step := sort.Search(focusSteps, func(i int) bool {
		return besselRatio(leastFocus+focusStep*float64(i)) >= synchrony
	})
	return leastFocus + focusStep*float64(step)
}

// besselRatio is A(κ) = I₁(κ)/I₀(κ), by the continued fraction of Iₙ/Iₙ₋₁.
func besselRatio(kappa float64) float64 {
	const depth = 16 // within 1e-9 up to κ = 10
	ratio := 0.0
	for n := depth; n > 0; n-- {
		ratio = kappa / (float64(2*n) + kappa*ratio)
	}
	return ratio
}
