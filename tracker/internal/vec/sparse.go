package vec

import "math"

// leastPeak keeps the gain finite for a vector of zeros.
const leastPeak = 1e-20

// A Sparse holds the values of a vector that are not zero, as 16-bit multiples of one step. Most of a
// rectified layer is zeros, which then cost nothing.
type Sparse struct {
	values []int16
	rows   []uint16
	length int // of the whole vector
	count  int
	top    float32 // the integer that the largest value becomes
	step   float32
	sum    int32 //nolint:unused // of values; only the AVX2 code needs it
}

// NewSparse returns zeros. The length is a multiple of Lanes.
func NewSparse(length int) Sparse {
	return Sparse{
		values: make([]int16, length+Lanes), rows: make([]uint16, length+Lanes), length: length,
		top: float32(min(math.MaxInt16, math.MaxInt32/largestWeight/length)), // no product overflows
	}
}

// Set takes the finite values of x, each raised to at least floor. The largest sets the step, so no
// range has to be known beforehand.
func (s *Sparse) Set(x []float32, floor float32) {
	if x = x[:s.length]; useVector {
		quantiseVector(s, x, floor, leastPeak, &shuffles)
	} else {
		s.quantise(x, floor)
	}
	// Rows are taken several at a time, so zeros must follow the last.
	*(*[rowsAtOnce]int16)(s.values[s.count:]), *(*[rowsAtOnce]uint16)(s.rows[s.count:]) = [rowsAtOnce]int16{}, [rowsAtOnce]uint16{}
}

func (s *Sparse) quantise(x []float32, floor float32) {
	const signBit = 1 << 31
	largest := math.Float32bits(leastPeak)
	for _, value := range x {
		largest = max(largest, math.Float32bits(max(value, floor))&^signBit)
	}
	peak := math.Float32frombits(largest)
	gain, count := s.top/peak, 0
	for row, value := range x {
		integer := round(float32(max(value, floor) * gain))
		s.values[count], s.rows[count] = int16(integer), uint16(row)
		count += int(uint32(integer|-integer) >> 31) // no branch: it could not be predicted
	}
	s.count, s.step = count, peak/s.top
}

// round takes a value below 2²² to the nearest integer, and a tie to the even one.
func round(x float32) int32 {
	const shifter = 3 << 22 // beside it, the last bit of a float32 is worth 1
	return int32(math.Float32bits(x+shifter) - math.Float32bits(shifter))
}

// A shuffleTable says, for each bit mask of zeros among eight 16-bit values, which bytes to take so that
// the other values come first.
type shuffleTable [1 << Lanes][Lanes]uint16

var shuffles = func() (table shuffleTable) {
	for zeros := range table {
		kept := table[zeros][:0]
		for lane := range uint16(Lanes) {
			if zeros>>lane&1 == 0 {
				kept = append(kept, 2*lane|(2*lane+1)<<8)
			}
		}
	}
	return table
}()
