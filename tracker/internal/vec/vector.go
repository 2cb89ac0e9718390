//go:build (amd64 || arm64) && !purego

package vec

//go:noescape
func quantiseVector(dst *Sparse, x []float32, floor, leastPeak float32, shuffles *shuffleTable)

//go:noescape
func productVector(dst, base, scales *[Stripe]float32, rows, ahead *[Stripe]byte, x *Sparse)

//go:noescape
func addVector(dst, x []float32)

//go:noescape
func diffuseVector(dst, src []Ring, sums []float32, plans []Plan, profiles []float32, stencil *Stencil)

//go:noescape
func growVector(dst, x []float32, gain, one float32)
