//go:build !(amd64 || arm64) || purego

package vec

// The vector routines are never called here.
var useVector = false

func arrange(column byte) (place, flip byte) { return column, 0 }

func quantiseVector(*Sparse, []float32, float32, float32, *shuffleTable)    {}
func productVector(_, _, _ *[Stripe]float32, _, _ *[Stripe]byte, _ *Sparse) {}
func addVector(_, _ []float32)                                              {}
func diffuseVector([]Ring, []Ring, []float32, []Plan, []float32, *Stencil)  {}
func growVector([]float32, []float32, float32, float32)                     {}
