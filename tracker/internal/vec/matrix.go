package vec

import "math"

// Stripe is the number of columns that are worked on together.
const Stripe = 64

const (
	largestWeight = math.MaxInt8
	rowsAtOnce    = 4 // at most, in any of the routines
)

// A pairRow is a stripe's row with two columns in each word, so that one multiplication does both.
type pairRow [Stripe / 2]int64

// A Matrix is rows of 8-bit weights, with a scale for each column. It is never written, so trackers can
// share it.
type Matrix struct {
	rows   int
	scales []float32

	// One of these is set. Each holds all the rows of one stripe, then those of the next.
	stripes [][Stripe]byte // for the vector code
	pairs   []pairRow      // for the portable code
}

// WholeStripes rounds a number of columns up to a multiple of Stripe.
func WholeStripes(columns int) int { return (columns + Stripe - 1) / Stripe * Stripe }

// WholeVectors rounds a number of rows up to a multiple of Lanes.
func WholeVectors(rows int) int { return (rows + Lanes - 1) / Lanes * Lanes }

// NewMatrix rounds whole rows of little-endian float16 values, and pads them with zeros to whole stripes
// and whole vectors.
func NewMatrix(halves string, columns int) Matrix {
	given := len(halves) / 2 / columns
	m := Matrix{rows: WholeVectors(given), scales: make([]float32, WholeStripes(columns))}
	peaks := make([]uint32, columns)
	for r := range given {
		row := halves[2*r*columns:][:2*columns]
		for c := range peaks {
			peaks[c] = max(peaks[c], half(row, c)&^halfSign)
		}
	}
	gains := make([]float32, columns)
	for c, peak := range peaks {
		if peak > 0 {
			m.scales[c], gains[c] = widen(peak)/largestWeight, largestWeight/widen(peak)
		}
	}
	if useVector {
		m.stripes = make([][Stripe]byte, len(m.scales)/Stripe*m.rows)
	} else {
		m.pairs = make([]pairRow, len(m.scales)/Stripe*m.rows)
	}
	weights := make([]int8, len(m.scales))
	for r := range m.rows {
		if clear(weights); r < given {
			roundRow(weights, halves[2*r*columns:], gains)
		}
		if useVector {
			m.storeStripes(r, weights)
		} else {
			m.storePairs(r, weights)
		}
	}
	return m
}

func roundRow(dst []int8, halves string, gains []float32) {
	dst = dst[:len(gains)]
	for c, gain := range gains {
		dst[c] = int8(round(float32(widen(half(halves, c)) * gain)))
	}
}

// layout is arrange for each column of a stripe, worked out once because start-up time counts.
var layout = func() (table [Stripe]struct{ place, flip byte }) {
	for c := range table {
		table[c].place, table[c].flip = arrange(byte(c))
	}
	return table
}()

func (m *Matrix) storeStripes(row int, weights []int8) {
	for ; len(weights) > 0; row, weights = row+m.rows, weights[Stripe:] {
		stripe := &m.stripes[row]
		for c, weight := range (*[Stripe]int8)(weights) {
			stripe[layout[c].place%Stripe] = byte(weight) ^ layout[c].flip
		}
	}
}

func (m *Matrix) storePairs(row int, weights []int8) {
	for ; len(weights) > 0; row, weights = row+m.rows, weights[Stripe:] {
		for i := range Stripe / 2 {
			m.pairs[row][i] = int64(weights[i]) + int64(weights[i+Stripe/2])<<32
		}
	}
}

// Product sets dst to base plus the product of x and the matrix. Both are whole stripes, and they may be
// the same. It panics unless x has a value for each row. Meanwhile it fetches into the cache the same rows
// of next, the matrix that will be used after this one.
func (m *Matrix) Product(dst, base []float32, x *Sparse, next *Matrix) {
	if x.length != m.rows {
		panic("vec: the vector does not fit the matrix")
	}
	if m.stripes == nil {
		m.productOfPairs(dst, base, x)
		return
	}
	type stripe = *[Stripe]float32
	for at, row := 0, 0; at < len(m.scales); at, row = at+Stripe, row+m.rows {
		ahead := &next.stripes[0]
		if row+m.rows < len(m.stripes) {
			ahead = &m.stripes[row+m.rows]
		}
		productVector(stripe(dst[at:]), stripe(base[at:]), stripe(m.scales[at:]), &m.stripes[row], ahead, x)
	}
}

func (m *Matrix) productOfPairs(dst, base []float32, x *Sparse) {
	type stripe = *[Stripe]float32
	for at, row := 0, 0; at < len(m.scales); at, row = at+Stripe, row+m.rows {
		var sums pairRow
		for i, pairs := 0, m.pairs[row:]; i < x.count; i += rowsAtOnce {
			r, v := (*[rowsAtOnce]uint16)(x.rows[i:]), (*[rowsAtOnce]int16)(x.values[i:])
			sums.add(&pairs[r[0]], &pairs[r[1]], &pairs[r[2]], &pairs[r[3]], int64(v[0]), int64(v[1]), int64(v[2]), int64(v[3]))
		}
		out, in, scales, step := stripe(dst[at:]), stripe(base[at:]), stripe(m.scales[at:]), x.step
		for c := range Stripe / 2 {
			low := int32(sums[c])
			high := int32((sums[c] - int64(low)) >> 32)
			out[c] = in[c] + float32(float32(low)*scales[c]*step)
			out[c+Stripe/2] = in[c+Stripe/2] + float32(float32(high)*scales[c+Stripe/2]*step)
		}
	}
}

// Inlined, its loop would run out of registers.
//
//go:noinline
func (sums *pairRow) add(a, b, c, d *pairRow, p, q, r, s int64) {
	_, _, _, _, _ = sums[0], a[0], b[0], c[0], d[0]
	for i := range sums {
		sums[i] += p*a[i] + q*b[i] + r*c[i] + s*d[i]
	}
}

// Add adds x to dst, whose length is a positive multiple of Lanes.
func Add(dst, x []float32) {
	if x = x[:len(dst)]; useVector {
		addVector(dst, x)
		return
	}
	for i, value := range x {
		dst[i] += value
	}
}
