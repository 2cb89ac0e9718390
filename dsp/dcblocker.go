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
	p, p2 := b.pole, b.pole*b.pole
	p4 := p2 * p2
	// Four samples at a time, so that only every fourth has to wait for the feedback.
	for ; len(samples) >= 4; samples = samples[4:] {
		x := (*[4]float32)(samples)
		d0, d1, d2, d3 := x[0]-in, x[1]-x[0], x[2]-x[1], x[3]-x[2]
		early, late := d1+float32(p*d0), d3+float32(p*d2)
		second := early + float32(p2*out)
		in, x[0], x[1], x[2] = x[3], d0+float32(p*out), second, d2+float32(p*second)
		out = late + float32(p2*early) + float32(p4*out)
		x[3] = out
	}
	for i, x := range samples {
		in, out = x, x-in+float32(p*out)
		samples[i] = out
	}
	if -tiny < out && out < tiny {
		out = 0
	}
	b.lastIn, b.lastOut = in, out
}
