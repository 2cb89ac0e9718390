package vec

import "math"

const (
	// Cells is the number of cells in a Ring.
	Cells = 32
	// Halo is how many of them are repeated past each end, so that a turned ring can be read straight.
	Halo = 8
)

// A Ring is a circle of cells, the first of them at Halo.
type Ring [Halo + Cells + Halo]float32

// Cells returns the ring without its halo.
func (r *Ring) Cells() *[Cells]float32 { return (*[Cells]float32)(r[Halo:]) }

// Close fills the halo from the cells.
func (r *Ring) Close() {
	copy(r[:Halo], r[Cells:])
	copy(r[Halo+Cells:], r[Halo:])
}

// A Stencil says how much of a cell's new value comes from where.
type Stencil struct {
	Own    float32
	Along  float32 // each neighbour in its ring
	Across float32 // each neighbouring ring
	Floor  float32
}

// A Plan is what one ring is to do in a step.
type Plan struct {
	Turn          int32   // cells, from 0 to Halo−1
	Profile       int32   // the first of two neighbouring profiles
	First, Second float32 // their weights
}

// Diffuse turns each ring of src, spreads the result by the stencil, multiplies each ring by its blend
// of profiles, and leaves that in dst, and each ring's sum in sums. An end ring is its own neighbour.
func Diffuse(dst, src []Ring, sums []float32, plans []Plan, profiles []float32, stencil *Stencil) {
	src, sums, plans = src[:len(dst)], sums[:len(dst)], plans[:len(dst)]
	if useAVX2 {
		diffuseAVX2(dst, src, sums, plans, profiles, stencil)
		return
	}
	turned := func(k int, more int32) *[Cells]float32 {
		return (*[Cells]float32)(src[k][Halo-plans[k].Turn-more:])
	}
	for k, plan := range plans {
		own, before, after := turned(k, 0), turned(k, 1), turned(k, -1)
		below, above := turned(max(k-1, 0), 0), turned(min(k+1, len(dst)-1), 0)
		profile := (*[2 * Cells]float32)(profiles[plan.Profile*Cells:])
		cells := dst[k].Cells()
		var sum float32
		for m := range cells {
			spread := stencil.Floor + stencil.Own*own[m] + stencil.Along*(before[m]+after[m]) + stencil.Across*(below[m]+above[m])
			cells[m] = spread * (plan.First*profile[m] + plan.Second*profile[Cells+m])
			sum += cells[m]
		}
		dst[k].Close()
		sums[k] = sum
	}
}

// Grow sets dst to y + √(1 + y²), y being gain·x: a positive function that turns −y into the
// reciprocal, as exp does, but is cheaper and tamer. The length is a multiple of 8.
func Grow(dst, x []float32, gain float32) {
	x = x[:len(dst)]
	if useAVX2 {
		growAVX2(dst, x, gain, 1)
		return
	}
	for i, value := range x {
		y := float64(gain * value)
		if dst[i] = float32(math.Abs(y) + math.Sqrt(1+y*y)); y < 0 {
			dst[i] = 1 / dst[i]
		}
	}
}
