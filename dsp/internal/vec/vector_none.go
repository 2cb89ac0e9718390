//go:build !(amd64 || arm64) || purego

package vec

// The vector routines are never called here.
var (
	useVector      = false
	firstPassOrder = inOrder
)

func mixPairsVector(_, _ []float32, _, _ float32)          {}
func peakVector([]float32) uint32                          { return 0 }
func filterVector(_, _, _ []float32, _ int)                {}
func spanDotsVector(_, _, _ []float32, _ []Spans)          {}
func log1pVector(_, _ []float32, _ float32, _ *[6]float32) {}
func riseVector(_, _, _ []float32) float32                 { return 0 }
func firstPassVector(_ *planes, _, _ []float32, _ *pass)   {}
func passVector(_, _ *planes, _ *pass)                     {}
func lastPassVector([]float32)                             {}
func unpackVector(_ []float32, _, _ *planes)               {}
