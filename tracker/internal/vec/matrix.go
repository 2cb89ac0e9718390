// Package vec holds the inner loops of the model and the resonance map: each in portable Go, and in
// AVX2 where the processor has it.
package vec

import "math"

// Stripe is the number of columns that are worked on together.
const Stripe = 64

// An Entry is one value of a sparse vector. Most of a rectified layer is zeros, which then cost nothing.
type Entry struct {
	Index int32
	Value float32
}

// Positives overwrites dst, which has room for all of x, with the values above zero.
func Positives(dst []Entry, x []float32) []Entry {
	dst = dst[:len(x)]
	n := 0
	for i, value := range x {
		dst[n] = Entry{int32(i), value}
		n += int(^(math.Float32bits(value)) >> 31) // no branch: it could not be predicted
	}
	return dst[:n]
}

// Nonzeros overwrites dst, which has room for all of x, with the values other than zero.
func Nonzeros(dst []Entry, x []float32) []Entry {
	dst = dst[:len(x)]
	n := 0
	for i, value := range x {
		dst[n] = Entry{int32(i), value}
		n += int((uint64(math.Float32bits(value)) + math.MaxUint32) >> 32)
	}
	return dst[:n]
}

// A Matrix is rows of weights. It is never written, so trackers can share it.
type Matrix struct {
	columns int
	halves  string    // little-endian float16, which the vector code reads in place
	singles []float32 // for the portable code
}

// NewMatrix takes whole rows of little-endian float16 values.
func NewMatrix(halves string, columns int) Matrix {
	if useAVX2 && columns%Stripe == 0 {
		return Matrix{columns: columns, halves: halves}
	}
	return Matrix{columns: columns, singles: Widen(halves)}
}

// AddProduct adds to dst each row that x names, times its value. The rows must exist.
func (m *Matrix) AddProduct(dst []float32, x []Entry) {
	dst = dst[:m.columns]
	if m.singles == nil {
		for at := 0; at < m.columns; at += Stripe {
			addProductAVX2((*[Stripe]float32)(dst[at:]), x, m.halves[2*at:], 2*m.columns)
		}
		return
	}
	row := func(e Entry) []float32 { return m.singles[int(e.Index)*len(dst):][:len(dst)] }
	for ; len(x) >= 4; x = x[4:] {
		a, b, c, d := row(x[0]), row(x[1]), row(x[2]), row(x[3])
		p, q, r, s := x[0].Value, x[1].Value, x[2].Value, x[3].Value
		for i := range dst {
			dst[i] += (p*a[i] + q*b[i]) + (r*c[i] + s*d[i])
		}
	}
	for _, e := range x {
		for i, weight := range row(e) {
			dst[i] += e.Value * weight
		}
	}
}

// Widen converts finite little-endian float16 values.
func Widen(halves string) []float32 {
	singles := make([]float32, len(halves)/2)
	for i := range singles {
		half := uint32(halves[2*i]) | uint32(halves[2*i+1])<<8
		// Moved into place the bits are the value over 2¹¹², also for subnormals.
		singles[i] = math.Float32frombits(half&0x8000<<16|half&0x7fff<<13) * 0x1p112
	}
	return singles
}
