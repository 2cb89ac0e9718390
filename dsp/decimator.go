package dsp

import (
	"math"

	"github.com/entrain/entrain/dsp/internal/vec"
)

// tapsPerFactor buys a gentle filter: what it lets fold back is treble onto treble, which does an
// onset no harm.
const tapsPerFactor = 8

// A decimator lowers the sample rate by a whole factor.
type decimator struct {
	factor  int
	taps    []float32
	input   history
	pending int // input samples since the last output
}

func newDecimator(factor, longestInput int) *decimator {
	taps := make([]float32, tapsPerFactor*factor)
	var sum float32
	for i := range taps {
		x := (float64(i) - float64(len(taps)-1)/2) / float64(factor) * math.Pi
		taper := math.Cos(x / tapsPerFactor)
		taps[i] = float32(math.Sin(x) / x * taper * taper)
		sum += taps[i]
	}
	for i := range taps {
		taps[i] /= sum
	}
	return &decimator{factor: factor, taps: taps, input: newHistory(len(taps)+factor, longestInput)}
}

// feed appends the decimated samples to out, and returns how many there were.
func (d *decimator) feed(out *history, samples []float32) int {
	if d.factor == 1 {
		return copy(out.extend(len(samples)), samples)
	}
	copy(d.input.extend(len(samples)), samples)
	d.pending += len(samples)
	count := d.pending / d.factor
	if count > 0 {
		vec.Filter(out.extend(count), d.input.newest(d.pending+len(d.taps)-d.factor), d.taps, d.factor)
		d.pending %= d.factor
	}
	return count
}
