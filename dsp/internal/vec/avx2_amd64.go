//go:build !purego

package vec

import "golang.org/x/sys/cpu"

var useAVX2 = cpu.X86.HasAVX2 && cpu.X86.HasFMA

//go:noescape
func filterAVX2(dst, x, taps []float32, stride int)

//go:noescape
func spanDotsAVX2(dst, x, weights []float32, spans []Span)

//go:noescape
func log1pAVX2(dst, x []float32, gain float32, series *[6]float32)

//go:noescape
func riseAVX2(dst, now, before []float32) float32

//go:noescape
func packAVX2(dst *planes, samples, window []float32)

//go:noescape
func passAVX2(dst, src, twiddles *planes, run int)

//go:noescape
func unpackAVX2(dst []float32, z, twiddles *planes)
