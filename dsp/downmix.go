package dsp

import (
	"math"
	"slices"

	"github.com/entrain/entrain/dsp/internal/vec"
)

const (
	// sampleLimit is 12 dB over full scale. Beyond it one bad sample would mislead the level follower for seconds.
	sampleLimit = 4

	polarityProbeRate = 2000 // sample frames a second that are compared
	polarityEvery     = 100  // probes between decisions: 50 ms
	polarityMemory    = 0.95 // of the sums at each decision: about a second
	invertBelow       = -0.7 // correlation with the other channels; wide stereo stays above it
	restoreAbove      = -0.3
)

// A Downmix averages interleaved channels into one. It inverts a channel that would cancel the
// others, and removes samples that are not finite or are far beyond full scale.
type Downmix struct {
	gains      []float32
	sums       []channelSums
	probeEvery int // sample frames
	untilProbe int
	probes     int
	weight     float64 // of all the probes in the sums
}

// channelSums compare a channel, as it goes into the mix, with the rest of the mix.
type channelSums struct{ own, rest, ownSquared, restSquared, product float64 }

// NewDownmix returns a Downmix for a positive rate and number of channels.
func NewDownmix(rate, channels int) *Downmix {
	d := &Downmix{
		gains:      make([]float32, channels),
		sums:       make([]channelSums, channels),
		probeEvery: max(1, rate/polarityProbeRate),
	}
	for c := range d.gains {
		d.gains[c] = 1 / float32(channels)
	}
	return d
}

// Mix appends one sample to dst for each whole sample frame of interleaved. How the input is cut
// into calls changes nothing.
func (d *Downmix) Mix(dst, interleaved []float32) []float32 {
	channels := len(d.gains)
	for len(interleaved) >= channels {
		// The gains stand until the next decision, so mix up to it in one go.
		toDecision := d.untilProbe + (polarityEvery-1-d.probes)*d.probeEvery + 1
		frames := min(len(interleaved)/channels, toDecision)
		start := len(dst)
		dst = slices.Grow(dst, frames)[:start+frames]
		d.sum(dst[start:], interleaved)
		if channels > 1 {
			d.probe(dst[start:], interleaved)
		}
		interleaved = interleaved[frames*channels:]
	}
	return dst
}

func (d *Downmix) sum(mono, interleaved []float32) {
	channels := len(d.gains)
	switch channels {
	case 1:
		copy(mono, interleaved)
	case 2:
		vec.MixPairs(mono, interleaved, d.gains[0], d.gains[1])
	}
	if channels <= 2 && inRange(vec.Peak(mono)) {
		return
	}
	for i := range mono {
		if channels <= 2 && inRange(mono[i]) {
			continue
		}
		var sum float32
		for c, sample := range interleaved[i*channels:][:channels] {
			sum += float32(d.gains[c] * clamp(sample))
		}
		mono[i] = sum
	}
}

func inRange(sample float32) bool {
	const signBit = 1 << 31
	return math.Float32bits(sample)&^signBit <= math.Float32bits(sampleLimit)
}

func clamp(sample float32) float32 {
	switch {
	case inRange(sample):
		return sample
	case sample > 0:
		return sampleLimit
	case sample < 0:
		return -sampleLimit
	}
	return 0
}

// probe compares each channel with the mix at the frames that are due, which end at the next decision or before.
func (d *Downmix) probe(mono, interleaved []float32) {
	channels, every := len(d.gains), d.probeEvery
	for c, gain := range d.gains {
		s := &d.sums[c]
		owns, rests, ownSquared, restSquared, product := s.own, s.rest, s.ownSquared, s.restSquared, s.product
		for i := d.untilProbe; i < len(mono); i += every {
			own := float64(gain * clamp(interleaved[i*channels+c]))
			rest := float64(mono[i]) - own
			owns, rests = owns+own, rests+rest
			ownSquared, restSquared, product = ownSquared+own*own, restSquared+rest*rest, product+own*rest
		}
		*s = channelSums{owns, rests, ownSquared, restSquared, product}
	}
	taken := (len(mono) - d.untilProbe + every - 1) / every
	d.untilProbe += taken*every - len(mono)
	if d.probes += taken; d.probes == polarityEvery {
		d.probes, d.weight = 0, d.weight+polarityEvery
		d.decidePolarity()
	}
}

// decidePolarity turns over at most one channel, since that changes what the others are compared with.
func (d *Downmix) decidePolarity() {
	for c := len(d.gains) - 1; c >= 0; c-- {
		limit := invertBelow
		if d.gains[c] < 0 {
			limit = -restoreAbove
		}
		if d.sums[c].correlation(d.weight) < limit {
			d.gains[c] = -d.gains[c]
			clear(d.sums)
			d.weight = 0
			return
		}
	}
	for c, s := range d.sums {
		const keep = polarityMemory
		d.sums[c] = channelSums{keep * s.own, keep * s.rest, keep * s.ownSquared, keep * s.restSquared, keep * s.product}
	}
	d.weight *= polarityMemory
}

// correlation is NaN, which passes no comparison, where either side is silent.
func (s channelSums) correlation(weight float64) float64 {
	const quietest = 1e-12
	own, rest := s.ownSquared-s.own*s.own/weight, s.restSquared-s.rest*s.rest/weight
	if own < quietest || rest < quietest {
		return math.NaN()
	}
	return (s.product - s.own*s.rest/weight) / math.Sqrt(own*rest)
}
