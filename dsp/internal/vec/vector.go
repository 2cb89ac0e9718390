//go:build (amd64 || arm64) && !purego

package vec

//go:noescape
func mixPairsVector(dst, pairs []float32, first, second float32)

//go:noescape
func peakVector(x []float32) uint32

//go:noescape
func filterVector(dst, x, taps []float32, stride int)

//go:noescape
func spanDotsVector(dst, x, weights []float32, groups []Spans)

//go:noescape
func log1pVector(dst, x []float32, gain float32, series *[6]float32)

//go:noescape
func riseVector(dst, now, before []float32) float32

//go:noescape
func firstPassVector(dst *planes, samples, window []float32, p *pass)

//go:noescape
func passVector(dst, src *planes, p *pass)

//go:noescape
func lastPassVector(x []float32)

//go:noescape
func unpackVector(dst []float32, z, twiddles *planes)
