// Package vec holds the inner loops of the analysis in single precision: each in portable Go, and in
// AVX2 where the processor has it.
package vec

import "math"

// Lanes is the number of values in a vector.
const Lanes = 8

// A Span is a stretch of whole vectors.
type Span struct{ Start, Vectors int32 }

// Filter sets dst[i] to the dot product of taps, a multiple of Lanes long, with x from i·stride on.
func Filter(dst, x, taps []float32, stride int) {
	_ = x[(len(dst)-1)*stride+len(taps)-1]
	if useAVX2 {
		filterAVX2(dst, x, taps, stride)
		return
	}
	for i := range dst {
		dst[i] = dot(taps, x[i*stride:])
	}
}

// SpanDots sets dst[i] to the dot product of span i of x with the next weights in turn. The spans must
// lie within x.
func SpanDots(dst, x, weights []float32, spans []Span) {
	if useAVX2 {
		spanDotsAVX2(dst[:len(spans)], x, weights, spans)
		return
	}
	for i, span := range spans {
		n := int(span.Vectors) * Lanes
		dst[i] = dot(weights[:n], x[span.Start:])
		weights = weights[n:]
	}
}

func dot(a, b []float32) float32 {
	var s0, s1, s2, s3 float32
	for ; len(a) >= 4 && len(b) >= 4; a, b = a[4:], b[4:] {
		s0, s1, s2, s3 = s0+a[0]*b[0], s1+a[1]*b[1], s2+a[2]*b[2], s3+a[3]*b[3]
	}
	return s0 + s1 + s2 + s3
}

// logSeries are the coefficients of ln m = 2·atanh(u), u = (m−1)/(m+1), after 1 and ln 2.
var logSeries = [...]float32{1, math.Ln2, 2, 2. / 3, 2. / 5, 2. / 7}

// Log1p sets dst to log(1 + gain·x), within 2e-5, for x ≥ 0. The length is a multiple of Lanes.
func Log1p(dst, x []float32, gain float32) {
	x = x[:len(dst)]
	if useAVX2 {
		log1pAVX2(dst, x, gain, &logSeries)
		return
	}
	const mantissaBits, one = 23, 0x3f800000
	for i, v := range x {
		bits := math.Float32bits(1+gain*v) - one
		m := math.Float32frombits(bits&(1<<mantissaBits-1) + one)
		u := (m - 1) / (m + 1)
		uu := u * u
		dst[i] = float32(bits>>mantissaBits)*math.Ln2 + u*(2+uu*(2./3+uu*(2./5+uu*(2./7))))
	}
}

// Rise sets dst to max(now − before, 0) and returns its sum. The length is a multiple of Lanes.
func Rise(dst, now, before []float32) float32 {
	now, before = now[:len(dst)], before[:len(dst)]
	if useAVX2 {
		return riseAVX2(dst, now, before)
	}
	var sum float32
	for i := range dst {
		dst[i] = max(now[i]-before[i], 0)
		sum += dst[i]
	}
	return sum
}
