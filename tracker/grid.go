package tracker

import (
	"math"

	"github.com/entrain/entrain/tracker/internal/meter"
)

// A grid is the beats to send: the oscillator's own, or every stride-th of them where the BPM range or
// the user wants another metrical level.
type grid struct {
	now    float64
	beat   float64 // at now, counted from count.BarStart
	period float64
	kappa  float64
	count  meter.Count
}

func (t *Tracker) grid(count meter.Count) grid {
	stride := t.level.Stride(t.osc.Period())
	period := t.osc.Period() * stride
	return grid{
		now:    t.now(),
		beat:   (t.osc.Position()-count.BarStart)/stride - t.overrides.nudge/period,
		period: period,
		kappa:  t.osc.Kappa(),
		count:  count,
	}
}

// firstFrom returns the first beat at or after t seconds, and its time.
func (g grid) firstFrom(t float64) (beat, at float64) {
	beat = math.Ceil(g.beat + (t-g.now)/g.period)
	return beat, g.now + (beat-g.beat)*g.period
}

// beatInBar counts from 1, and is 0 while the bar is unknown.
func (g grid) beatInBar(beat float64) int {
	if g.count.BeatsPerBar == 0 {
		return 0
	}
	return placeInCycle(beat, g.count.BeatsPerBar)
}

// barInPhrase counts from 1, and is 0 while the phrase is unknown.
func (g grid) barInPhrase(beat float64) int {
	if !g.count.Phrased {
		return 0
	}
	return placeInCycle(beat/float64(g.count.BeatsPerBar), meter.PhraseBars)
}

func placeInCycle(count float64, cycle int) int {
	return int(count-float64(cycle)*math.Floor(count/float64(cycle))) + 1
}
