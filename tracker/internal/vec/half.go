package vec

import "math"

const halfSign = 1 << 15

// Widen converts finite little-endian float16 values.
func Widen(halves string) []float32 {
	singles := make([]float32, len(halves)/2)
	for i := range singles {
		singles[i] = widen(half(halves, i))
	}
	return singles
}

func half(halves string, i int) uint32 {
	b := halves[2*i : 2*i+2]
	return uint32(uint16(b[0]) | uint16(b[1])<<8)
}

// widen moves the bits into place, where they are the value over 2¹¹², also for subnormals.
func widen(half uint32) float32 {
	return math.Float32frombits(half&halfSign<<16|half&^halfSign<<13) * 0x1p112
}
