package dsp

// quietestLevel is the mean band magnitude of music near -90 dBFS. Without a floor, the last bit
// of a converter would be raised to full loudness.
const quietestLevel = 1e-5

// A levelFollower rides the peaks of a loudness, so that what is measured against it is the same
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
	l.level = max(l.level+rate*(loudness-l.level), quietestLevel)
	return l.level
}

func mean(values []float32) float32 {
	var sum float32
	for _, v := range values {
		sum += v
	}
	return sum / float32(len(values))
}
