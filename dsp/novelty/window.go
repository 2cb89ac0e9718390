package novelty

import "math"

// recent holds the newest samples, oldest first.
type recent []float32

func (r recent) push(hop []float32) {
	if len(hop) > len(r) {
		hop = hop[len(hop)-len(r):]
	}
	kept := copy(r, r[len(hop):])
	copy(r[kept:], hop)
}

// hann returns a Hann window whose weights sum to total.
func hann(length int, total float64) []float32 {
	window := make([]float32, length)
	for i := range window {
		window[i] = float32(total / float64(length) * (1 - math.Cos(2*math.Pi*(float64(i)+0.5)/float64(length))))
	}
	return window
}
