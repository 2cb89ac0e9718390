package tracker

import (
	"cmp"
	"math"

	"github.com/entrain/entrain/tracker/internal/activity"
	"github.com/entrain/entrain/tracker/internal/estimator"
	"github.com/entrain/entrain/tracker/internal/meter"
	"github.com/entrain/entrain/tracker/oscillator"
)

// tapsStandFor is the seconds for which taps alone keep the beat going.
const tapsStandFor = 8.0

// Overrides are the manual corrections in force, other than Timeline.Held.
type Overrides struct {
	TempoFactor  float64 // 1 normally, 0.5 after Halve, 2 after Double
	Nudge        float64 // seconds by which beats are sent late
	Tapped       bool    // the tempo was set by Tap
	BarMarked    bool    // the bar is counted from MarkBarStart or MarkPhraseStart
	PhraseMarked bool    // the phrase is counted from MarkPhraseStart
}

// manualOverrides is what the user has asked for, over what the tracker would do by itself.
type manualOverrides struct {
	wantsHold, holding bool
	freeRunning        bool // the beat goes on only because it is held or was tapped

	stride  float64 // the oscillator's beats to one that is sent
	nudge   float64 // seconds
	changed bool    // since the last frame

	usualBar                int // beats in a marked bar, where none has been estimated
	barMarked, phraseMarked bool
	mark                    float64 // the oscillator's position at the marked beat

	taps        tapTempo
	tapped      bool
	tappedUntil float64 // seconds

	last   estimator.Estimate // with the overrides applied
	period float64            // the oscillator's, at the last frame
}

// Halve sends every second beat, until other music begins.
func (t *Tracker) Halve() { t.multiplyStride(2) }

// Double sends a beat between every two, until other music begins.
func (t *Tracker) Double() { t.multiplyStride(0.5) }

func (t *Tracker) multiplyStride(factor float64) {
	bpm := 60 / (t.grid(t.overrides.last.Count).period * factor)
	if t.scheduler.state.Beating() && bpm >= LowestBPM && bpm <= HighestBPM {
		t.overrides.stride *= factor
		t.overrides.changed = true
	}
}

// Hold keeps the present tempo, and keeps the beats coming whatever is heard. Onsets near the beat
// still steady its phase. Before there is a beat, it holds the first one found or tapped.
func (t *Tracker) Hold(on bool) {
	t.overrides.wantsHold = on
	t.overrides.updateHold()
}

func (o *manualOverrides) updateHold() { o.holding = o.wantsHold && o.last.Beating }

// Nudge moves all later beats by some seconds, later if positive, until the next tapped tempo. The sum of
// the nudges stops at MaxLead either way.
func (t *Tracker) Nudge(seconds float64) {
	if most := MaxLead.Seconds(); math.Abs(seconds) <= most {
		t.overrides.nudge = min(max(t.overrides.nudge+seconds, -most), most)
		t.overrides.changed = true
	}
}

// Tap says that a beat sounded at some seconds of input. From the third tap in a row, the tracker
// takes their tempo and phase, and follows the music from there.
func (t *Tracker) Tap(at float64) {
	o := &t.overrides
	if !t.isRecent(at) {
		return
	}
	period := o.taps.add(at)
	if period == 0 {
		return
	}
	t.osc.Seat(oscillator.Wrap((t.now()-at)/period-t.osc.Position()), period)
	t.estimator.Accept()
	o.stride = 1 / t.bpmRange.strideFor(period)
	o.nudge, o.period, o.tapped, o.tappedUntil, o.changed = 0, period, true, at+tapsStandFor, true
}

func (t *Tracker) isRecent(at float64) bool { return math.Abs(at-t.now()) < tapsStandFor }

// MarkBarStart says that the beat nearest to some seconds of input began a bar. The count goes on from
// it until other music begins.
func (t *Tracker) MarkBarStart(at float64) { t.mark(at, false) }

// MarkPhraseStart is MarkBarStart for a bar that also began a phrase.
func (t *Tracker) MarkPhraseStart(at float64) { t.mark(at, true) }

func (t *Tracker) mark(at float64, phrase bool) {
	o := &t.overrides
	if !t.scheduler.state.Beating() || !t.isRecent(at) {
		return
	}
	g := t.grid(o.last.Count)
	stride, beat := g.period/t.osc.Period(), math.Round(g.beat+(at-g.now)/g.period)
	if !phrase { // the phrase stays where it was, to the nearest bar
		bar := float64(cmp.Or(g.count.BeatsPerBar, o.usualBar))
		beat -= bar * math.Round(beat/bar)
	}
	o.mark = o.last.BarStart + stride*beat
	o.barMarked, o.phraseMarked, o.changed = true, o.phraseMarked || phrase, true
	o.last.BarStart = o.mark
}

// ResetOverrides undoes Halve, Double, Hold, Nudge, Tap and the marks.
func (t *Tracker) ResetOverrides() {
	o := &t.overrides
	if o.tapped {
		t.estimator.Release()
	}
	changed := o.changed || o.stride != 1 || o.nudge != 0 || o.barMarked
	*o = manualOverrides{stride: 1, usualBar: o.usualBar, changed: changed, last: o.last, period: o.period}
}

func (o *manualOverrides) describe() Overrides {
	return Overrides{TempoFactor: 1 / o.stride, Nudge: o.nudge, Tapped: o.tapped, BarMarked: o.barMarked, PhraseMarked: o.phraseMarked}
}

// holdsTempo reports that the estimator must leave the oscillator's period alone.
func (o *manualOverrides) holdsTempo() bool { return o.holding || o.freeRunning }

// apply returns an estimate as the overrides change it.
func (o *manualOverrides) apply(e estimator.Estimate, now, period, rangeStride float64) estimator.Estimate {
	if o.freeRunning = !e.Beating && (o.holding || now < o.tappedUntil); o.freeRunning {
		e.Status, e.Count = activity.Status{Music: true, Beating: true, Coasting: true}, o.last.Count
	}
	if !e.Beating {
		o.stride = 1
	} else if e.Jumped {
		o.keepLevel(math.Log2(period / o.period))
	}
	if !e.Beating || e.Jumped {
		o.barMarked, o.phraseMarked, o.tapped = false, false, false
	}
	if o.barMarked {
		e.Count = o.markedCount(e.Count, o.stride*rangeStride)
	}
	e.Jumped = e.Jumped || o.changed
	o.last, o.period, o.changed = e, period, false
	o.updateHold()
	return e
}

// markedCount counts bars from the mark. Unless the phrase is marked too, it starts at the marked bar
// that is nearest to the start of the estimated phrase.
func (o *manualOverrides) markedCount(estimated meter.Count, stride float64) meter.Count {
	count := meter.Count{BeatsPerBar: cmp.Or(estimated.BeatsPerBar, o.usualBar), BarStart: o.mark, Phrased: o.phraseMarked}
	if !o.phraseMarked && estimated.Phrased && stride == 1 {
		bar := float64(count.BeatsPerBar)
		count.BarStart += bar * math.Floor((estimated.BarStart-o.mark)/bar+0.5)
		count.Phrased = true
	}
	return count
}

// keepLevel keeps the chosen level when the oscillator jumps by some octaves within the same music.
func (o *manualOverrides) keepLevel(octaves float64) {
	if whole := math.Round(octaves); o.stride != 1 && math.Abs(octaves-whole) < estimator.SameTempo {
		o.stride /= math.Exp2(whole)
	} else {
		o.stride = 1
	}
}
