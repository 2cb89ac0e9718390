package vec

import "math"

// Stripe is the number of columns that are worked on together.
const Stripe = 64

const (
	largestWeight = math.MaxInt8
	pairsAtOnce   = 8 // sums that the portable code keeps in registers
)

// A Matrix is rows of 8-bit weights, with a scale for each column. It is never written, so trackers can
// share it.
type Matrix struct {
	rows   int
	scales []float32

	// One of these is set. Each holds all the rows of some columns, then those of the next.
	stripes [][Stripe]byte       // for the vector code
	pairs   [][pairsAtOnce]int64 // for the portable code: two weights a word, so one multiplication does both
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
		m.pairs = make([][pairsAtOnce]int64, len(m.scales)/(2*pairsAtOnce)*m.rows)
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
	for ; len(weights) > 0; row, weights = row+m.rows, weights[2*pairsAtOnce:] {
		for i := range pairsAtOnce {
			m.pairs[row][i] = int64(weights[2*i]) + int64(weights[2*i+1])<<32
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
	for c, row := 0, 0; c < len(m.scales); row += m.rows {
		for _, sum := range sumPairs(m.pairs[row:], x.rows[:x.count], x.values) {
			low := int32(sum)
			high := int32((sum - int64(low)) >> 32)
			dst[c] = base[c] + float32(float32(low)*m.scales[c]*x.step)
			dst[c+1] = base[c+1] + float32(float32(high)*m.scales[c+1]*x.step)
			c += 2
		}
	}
}

func sumPairs(pairs [][pairsAtOnce]int64, rows []uint16, values []int16) [pairsAtOnce]int64 {
	var s0, s1, s2, s3, s4, s5, s6, s7 int64
	values = values[:len(rows)]
	for i, row := range rows {
		w, v := &pairs[row], int64(values[i])
		s0, s1, s2, s3 = s0+v*w[0], s1+v*w[1], s2+v*w[2], s3+v*w[3]
		s4, s5, s6, s7 = s4+v*w[4], s5+v*w[5], s6+v*w[6], s7+v*w[7]
	}
	return [...]int64{s0, s1, s2, s3, s4, s5, s6, s7}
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
