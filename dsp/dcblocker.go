package dsp

import "math"

// dcCutoffHz is far below the lowest band, and still lets a step in the offset die away within half a second.
const dcCutoffHz = 5

// A dcBlocker removes a constant offset, which would leak into the lowest bands and pass for a bass note.
type dcBlocker struct {
	pole            float32
	lastIn, lastOut float32
	started         bool
}

func newDCBlocker(rate float64) dcBlocker {
	return dcBlocker{pole: float32(math.Exp(-2 * math.Pi * dcCutoffHz / rate))}
}

// filter works in place.
func (b *dcBlocker) filter(samples []float32) {
	if !b.started && len(samples) > 0 {
		b.lastIn, b.started = samples[0], true
	}
	in, out := b.lastIn, b.lastOut
	for i, x := range samples {
		in, out = x, x-in+b.pole*out
		samples[i] = out
	}
	if -tiny < out && out < tiny {
		out = 0
	}
	b.lastIn, b.lastOut = in, out
}
