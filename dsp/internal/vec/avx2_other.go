//go:build !amd64 || purego

package vec

// The vector routines are never called here.
var (
	useAVX2 = false

	filterAVX2   func(dst, x, taps []float32, stride int)
	spanDotsAVX2 func(dst, x, weights []float32, spans []Span)
	log1pAVX2    func(dst, x []float32, gain float32, series *[6]float32)
	riseAVX2     func(dst, now, before []float32) float32
	packAVX2     func(dst *planes, samples, window []float32)
	passAVX2     func(dst, src, twiddles *planes, run int)
	unpackAVX2   func(dst []float32, z, twiddles *planes)
)
