package tracker

import "math"

// A grid is the beats to announce: the oscillator's own, or every stride-th of them where the BPM
// range or the user wants another metrical level.
type grid struct {
	now    float64
	beat   float64 // at now, counted from a bar's start where that is known
	period float64
	kappa  float64
}

func (t *Tracker) grid(v verdict) grid {
	stride := t.hands.stride * t.announcer.strideIntoRange(t.osc.Period())
	period := t.osc.Period() * stride
	return grid{
		now:    t.now(),
		beat:   (t.osc.Position()-v.barStart)/stride - t.hands.offset/period,
		period: period,
		kappa:  t.osc.Kappa(),
	}
}

// firstFrom returns the first beat at or after t seconds, and its time.
func (g grid) firstFrom(t float64) (beat, at float64) {
	beat = math.Ceil(g.beat + (t-g.now)/g.period)
	return beat, g.now + (beat-g.beat)*g.period
}

// placeInBar counts from 1, and is 0 without a meter.
func placeInBar(beat float64, meter int) int {
	if meter == 0 {
		return 0
	}
	return int(beat-float64(meter)*math.Floor(beat/float64(meter))) + 1
}

// placeInPhrase counts bars from 1, and is 0 while the phrase is unknown.
func placeInPhrase(beat float64, v verdict) int {
	if !v.phrased {
		return 0
	}
	return placeInBar(math.Floor(beat/float64(v.meter)), 8)
}

// rangeSlack keeps a tempo at the very edge of the range from flipping between levels.
const rangeSlack = 1.03

// strideIntoRange returns the power of two that brings a period into the BPM range, or nearest to it.
// It keeps its last answer for as long as that serves.
func (a *announcer) strideIntoRange(period float64) float64 {
	outside := func(stride float64) float64 {
		return max(a.shortest/(period*stride), period*stride/a.longest, 1)
	}
	if outside(1) == 1 {
		a.stride = 1
	}
	for _, stride := range [...]float64{1, 0.5, 2, 0.25, 4, 0.125, 8} {
		if outside(stride)*rangeSlack < outside(a.stride) {
			a.stride = stride
		}
	}
	return a.stride
}
