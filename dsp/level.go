package dsp

// quietestLevel is the mean band magnitude of music near -90 dBFS. Without a floor, the last bit
// of a converter would be raised to full loudness.
const quietestLevel = 1e-5

// A levelFollower follows the peaks of a loudness, so that what is measured against it is the same
// at any gain.
type levelFollower struct {
	attack, release float32 // shares of the gap closed in a step
	level           float32
}

func (l *levelFollower) next(loudness float32) float32 {
	rate := l.release
	if loudness > l.level {
		rate = l.attack
	}
	l.level = max(l.level+float32(rate*(loudness-l.level)), quietestLevel)
	return l.level
}

// mean takes a multiple of four values. Four sums do not wait for each other, as one would for itself.
func mean(values []float32) float32 {
	var a, b, c, d float32
	for v := values; len(v) >= 4; v = v[4:] {
		a, b, c, d = a+v[0], b+v[1], c+v[2], d+v[3]
	}
	return ((a + b) + (c + d)) / float32(len(values))
}
