//go:build !purego

package vec

import "golang.org/x/sys/cpu"

// Every processor with AVX2 and FMA also converts float16.
var useAVX2 = cpu.X86.HasAVX2 && cpu.X86.HasFMA

//go:noescape
func addProductAVX2(dst *[Stripe]float32, x []Entry, halves string, rowBytes int)

//go:noescape
func diffuseAVX2(dst, src []Ring, sums []float32, plans []Plan, profiles []float32, stencil *Stencil)

//go:noescape
func growAVX2(dst, x []float32, gain, one float32)
