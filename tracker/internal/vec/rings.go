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
	if useVector {
		diffuseVector(dst, src, sums, plans, profiles, stencil)
		return
	}
	s := *stencil
	turned := func(k int, more int32) *[Cells]float32 {
		return (*[Cells]float32)(src[k][Halo-plans[k].Turn-more:])
	}
	for k, plan := range plans {
		own, before, after := turned(k, 0), turned(k, 1), turned(k, -1)
		below, above := turned(max(k-1, 0), 0), turned(min(k+1, len(dst)-1), 0)
		profile := (*[2 * Cells]float32)(profiles[plan.Profile*Cells:])
		cells := dst[k].Cells()
		for m := range cells {
			along, across := float32(s.Along*(before[m]+after[m])), float32(s.Across*(below[m]+above[m]))
			spread := (along + s.Floor) + (across + float32(s.Own*own[m]))
			cells[m] = spread * (float32(plan.First*profile[m]) + float32(plan.Second*profile[Cells+m]))
		}
		dst[k].Close()
		sums[k] = sumCells(cells)
	}
}

// sumCells adds in the order of the vector code.
func sumCells(c *[Cells]float32) float32 {
	var lanes [Lanes]float32
	for i := range lanes {
		lanes[i] = (c[i] + c[i+Lanes]) + (c[i+2*Lanes] + c[i+3*Lanes])
	}
	return ((lanes[0] + lanes[4]) + (lanes[1] + lanes[5])) + ((lanes[2] + lanes[6]) + (lanes[3] + lanes[7]))
}

// Grow sets dst to y + √(1 + y²), y being gain·x: a positive function that turns −y into the
// reciprocal, as exp does, but is cheaper and tamer. The length is a multiple of Lanes.
func Grow(dst, x []float32, gain float32) {
	x = x[:len(dst)]
	if useVector {
		growVector(dst, x, gain, 1)
		return
	}
	for i, value := range x {
		y := float32(gain * value)
		if root := float32(math.Sqrt(float64(1 + float32(y*y)))); y < 0 {
			dst[i] = 1 / (root - y)
		} else {
			dst[i] = root + y
		}
	}
}
