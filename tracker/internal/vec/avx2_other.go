//go:build !amd64 || purego

package vec

// The vector routines are never called here.
var useAVX2 = false

func addProductAVX2(*[Stripe]float32, []Entry, string, int)              {}
func diffuseAVX2([]Ring, []Ring, []float32, []Plan, []float32, *Stencil) {}
func growAVX2([]float32, []float32, float32, float32)                    {}
