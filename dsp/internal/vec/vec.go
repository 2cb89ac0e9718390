// Package vec holds the inner loops of the analysis in single precision: each in portable Go, in AVX2
// and in NEON.
//
// The three give the same bits. They add in the same order and never fuse a multiplication with an
// addition; in Go, the float32 conversion around a product forbids that.
package vec

import "math"

const (
	// Lanes is the number of values that the routines take at a time.
	Lanes = 8
	// Dots is the number of dot products that are worked out together.
	Dots = 4
)

// MixPairs sets dst[i] to first·pairs[2i] + second·pairs[2i+1].
func MixPairs(dst, pairs []float32, first, second float32) {
	pairs = pairs[:2*len(dst)]
	if whole := len(dst) &^ (Lanes - 1); useVector && whole > 0 {
		mixPairsVector(dst[:whole], pairs, first, second)
		dst, pairs = dst[whole:], pairs[2*whole:]
	}
	for i := range dst {
		pair := pairs[2*i : 2*i+2]
		dst[i] = float32(first*pair[0]) + float32(second*pair[1])
	}
}

// Peak returns the largest magnitude in x, or NaN if x holds one.
func Peak(x []float32) float32 {
	const signBit = 1 << 31
	var peak uint32 // magnitudes are in the order of their bits, and NaN comes last
	if whole := len(x) &^ (Lanes - 1); useVector && whole > 0 {
		peak, x = peakVector(x[:whole]), x[whole:]
	}
	for _, value := range x {
		peak = max(peak, math.Float32bits(value)&^signBit)
	}
	return math.Float32frombits(peak)
}

// Filter sets dst[i] to the dot product of taps, a positive multiple of Lanes long, with x from i·stride on.
func Filter(dst, x, taps []float32, stride int) {
	_ = x[(len(dst)-1)*stride+len(taps)-1]
	if last := len(dst) - Dots; useVector && last >= 0 {
		if filterVector(dst[:len(dst)&^(Dots-1)], x, taps, stride); len(dst)%Dots != 0 {
			filterVector(dst[last:], x[last*stride:], taps, stride) // works some out again
		}
		return
	}
	for i := range dst {
		dst[i] = dot(taps, x[i*stride:])
	}
}

// Spans are some stretches of one length, which is at least one vector.
type Spans struct {
	Starts  [Dots]int32
	Vectors int32
}

// SpanDots sets each value of dst to the dot product of the next span of x with the next weights. The
// spans must lie within x.
func SpanDots(dst, x, weights []float32, groups []Spans) {
	if dst = dst[:Dots*len(groups)]; useVector {
		spanDotsVector(dst, x, weights, groups)
		return
	}
	for g, group := range groups {
		n := int(group.Vectors) * Lanes
		for i, start := range group.Starts {
			dst[Dots*g+i], weights = dot(weights[:n], x[start:]), weights[n:]
		}
	}
}

func dot(a, b []float32) float32 {
	var s0, s1, s2, s3, s4, s5, s6, s7 float32
	b = b[:len(a)]
	for end := Lanes; end <= len(a); end += Lanes {
		p, q := (*[Lanes]float32)(a[end-Lanes:end]), (*[Lanes]float32)(b[end-Lanes:end])
		s0, s1, s2, s3 = s0+float32(p[0]*q[0]), s1+float32(p[1]*q[1]), s2+float32(p[2]*q[2]), s3+float32(p[3]*q[3])
		s4, s5, s6, s7 = s4+float32(p[4]*q[4]), s5+float32(p[5]*q[5]), s6+float32(p[6]*q[6]), s7+float32(p[7]*q[7])
	}
	return ((s0 + s1) + (s2 + s3)) + ((s4 + s5) + (s6 + s7))
}

// logSeries are the coefficients of ln m = 2·atanh(u), u = (m−1)/(m+1), after 1 and ln 2.
var logSeries = [...]float32{1, math.Ln2, 2, 2. / 3, 2. / 5, 2. / 7}

// Log1p sets dst to log(1 + gain·x), within 2e-5, for x ≥ 0. The length is a positive multiple of Lanes.
func Log1p(dst, x []float32, gain float32) {
	if x = x[:len(dst)]; useVector {
		log1pVector(dst, x, gain, &logSeries)
		return
	}
	const mantissaBits, one = 23, 0x3f800000
	for i, v := range x {
		bits := math.Float32bits(1+float32(gain*v)) - one
		m := math.Float32frombits(bits&(1<<mantissaBits-1) + one)
		u := (m - 1) / (m + 1)
		uu := u * u
		series := 2 + float32(uu*(2./3+float32(uu*(2./5+float32(uu*(2./7))))))
		dst[i] = float32(float32(bits>>mantissaBits)*math.Ln2) + float32(u*series)
	}
}

// Rise sets dst to max(now − before, 0) and returns its sum. The length is a positive multiple of Lanes.
func Rise(dst, now, before []float32) float32 {
	now, before = now[:len(dst)], before[:len(dst)]
	if useVector {
		return riseVector(dst, now, before)
	}
	var s [Lanes]float32
	for i := range dst {
		dst[i] = max(now[i]-before[i], 0)
		s[i%Lanes] += dst[i]
	}
	return ((s[0] + s[1]) + (s[2] + s[3])) + ((s[4] + s[5]) + (s[6] + s[7]))
}
