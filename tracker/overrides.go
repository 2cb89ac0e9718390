package tracker

import (
	"cmp"
	"errors"
	"fmt"
	"math"

	"github.com/entrain/entrain/tracker/internal/activity"
	"github.com/entrain/entrain/tracker/internal/estimator"
	"github.com/entrain/entrain/tracker/internal/meter"
	"github.com/entrain/entrain/tracker/oscillator"
)

const (
	// tempoStandsFor is the seconds for which a tapped or typed tempo is kept, whatever is heard.
	tempoStandsFor = 8.0
	// longestAgo is the seconds by which a tap or a mark may lag the input, as it does behind delayed speakers.
	longestAgo = 15.0
)

var (
	errNoBeat  = errors.New("there is no beat yet")
	errLongAgo = fmt.Errorf("its time is more than %g s from the input's", longestAgo)
)

// Overrides are the manual corrections in force, other than Timeline.Held.
type Overrides struct {
	TempoFactor  float64 // 1 normally, 0.5 after Halve, 2 after Double
	Nudge        float64 // seconds by which beats are sent late
	Tapped       bool    // the tempo was set by Tap or SetBPM
	BarMarked    bool    // the bar is counted from MarkBarStart or MarkPhraseStart
	PhraseMarked bool    // the phrase is counted from MarkPhraseStart
}

// manualOverrides is what the user has asked for, over what the tracker would do by itself.
type manualOverrides struct {
	wantsHold, holding bool

	nudge   float64 // seconds
	changed bool    // since the last frame

	barMarked, phraseMarked bool
	mark                    float64 // the oscillator's position at the marked beat

	taps        tapTempo
	tapped      bool
	standsUntil float64 // seconds

	last estimator.Estimate // with the overrides applied
}

// Halve sends every second beat, until other music begins. The error says why nothing happened.
func (t *Tracker) Halve() error { return t.multiplyStride(2) }

// Double sends a beat between every two, until other music begins. The error says why nothing happened.
func (t *Tracker) Double() error { return t.multiplyStride(0.5) }

func (t *Tracker) multiplyStride(factor float64) error {
	if !t.scheduler.state.Beating() {
		return errNoBeat
	}
	if err := checkBPM(60 / (t.grid(t.overrides.last.Count).period * factor)); err != nil {
		return err
	}
	t.level.Multiply(t.osc.Period(), factor)
	t.overrides.changed = true
	return nil
}

func checkBPM(bpm float64) error {
	if !(bpm >= LowestBPM && bpm <= HighestBPM) {
		return fmt.Errorf("%.4g BPM is outside the limits of %d to %d", bpm, LowestBPM, HighestBPM)
	}
	return nil
}

// Hold keeps the present tempo, and keeps the beats coming whatever is heard. Onsets near the beat
// still steady its phase. Before there is a beat, it holds the first one found or tapped.
func (t *Tracker) Hold(on bool) {
	t.overrides.wantsHold = on
	t.overrides.updateHold()
}

func (o *manualOverrides) updateHold() { o.holding = o.wantsHold && o.last.Beating }

// Nudge moves all later beats by some seconds, later if positive. The sum of the nudges stops at MaxLead either way.
func (t *Tracker) Nudge(seconds float64) {
	if most := MaxLead.Seconds(); math.Abs(seconds) <= most {
		t.overrides.nudge = min(max(t.overrides.nudge+seconds, -most), most)
		t.overrides.changed = true
	}
}

// Tap says that a beat sounded at some seconds of input. From the third tap in a row, their tempo and phase
// stand for 8 s, and the tracker follows the music from there.
func (t *Tracker) Tap(at float64) {
	if !t.isRecent(at) {
		return
	}
	if period := t.overrides.taps.add(at); period > 0 {
		t.osc.Seat(oscillator.Wrap((t.now()-at)/period-t.osc.Position()), period)
		t.acceptTempo(period, true)
	}
}

// SetBPM gives the tempo as a number, which stands as a tapped one does. The phase is the music's.
func (t *Tracker) SetBPM(bpm float64) error {
	if err := checkBPM(bpm); err != nil {
		return err
	}
	t.acceptTempo(60/bpm, false)
	return nil
}

func (t *Tracker) acceptTempo(period float64, phaseIsRight bool) {
	t.estimator.Accept(period, phaseIsRight)
	t.level.Take(period)
	o := &t.overrides
	o.tapped, o.standsUntil, o.changed = true, t.now()+tempoStandsFor, true
	o.barMarked, o.phraseMarked = false, false
}

// ExpectSong makes a tempo the prior, and counts bars of some length, until it is called again. With 0 for
// either, the Config holds. Music that is plainly at another tempo is still followed.
func (t *Tracker) ExpectSong(bpm float64, beatsPerBar int) error {
	period := 0.0
	if bpm != 0 {
		if err := checkBPM(bpm); err != nil {
			return err
		}
		period = 60 / bpm
	}
	if beatsPerBar != 0 && (beatsPerBar < MinBeatsPerBar || beatsPerBar > MaxBeatsPerBar) {
		return fmt.Errorf("%d beats in a bar are outside the limits of %d to %d", beatsPerBar, MinBeatsPerBar, MaxBeatsPerBar)
	}
	t.level.ExpectSong(period)
	t.beatsPerBar = cmp.Or(beatsPerBar, t.configuredBar)
	t.estimator.SetBeatsPerBar(t.beatsPerBar)
	t.overrides.barMarked, t.overrides.phraseMarked = false, false
	return nil
}

func (t *Tracker) isRecent(at float64) bool { return math.Abs(at-t.now()) < longestAgo }

// MarkBarStart says that the beat nearest to some seconds of input began a bar. The count goes on from
// it until other music begins. The error says why nothing happened.
func (t *Tracker) MarkBarStart(at float64) error { return t.mark(at, false) }

// MarkPhraseStart is MarkBarStart for a bar that also began a phrase.
func (t *Tracker) MarkPhraseStart(at float64) error { return t.mark(at, true) }

func (t *Tracker) mark(at float64, phrase bool) error {
	switch {
	case !t.scheduler.state.Beating():
		return errNoBeat
	case !t.isRecent(at):
		return errLongAgo
	}
	o := &t.overrides
	g := t.grid(o.last.Count)
	stride, beat := g.period/t.osc.Period(), math.Round(g.beat+(at-g.now)/g.period)
	if !phrase { // the phrase stays where it was, to the nearest bar
		bar := float64(t.barLength(g.count))
		beat -= bar * math.Round(beat/bar)
	}
	o.mark = o.last.BarStart + stride*beat
	o.barMarked, o.phraseMarked, o.changed = true, o.phraseMarked || phrase, true
	o.last.BarStart = o.mark
	return nil
}

// barLength returns the beats in a marked bar.
func (t *Tracker) barLength(estimated meter.Count) int {
	return cmp.Or(estimated.BeatsPerBar, t.beatsPerBar, 4)
}

// ResetOverrides undoes Halve, Double, Hold, Nudge, Tap, SetBPM and the marks.
func (t *Tracker) ResetOverrides() {
	o := &t.overrides
	if o.tapped {
		t.estimator.Release()
	}
	changed := o.changed || t.level.TempoFactor() != 1 || o.nudge != 0 || o.barMarked
	*o = manualOverrides{changed: changed, last: o.last}
	t.level.Forget()
}

func (t *Tracker) describeOverrides() Overrides {
	o := &t.overrides
	return Overrides{TempoFactor: t.level.TempoFactor(), Nudge: o.nudge, Tapped: o.tapped, BarMarked: o.barMarked, PhraseMarked: o.phraseMarked}
}

// isManual reports that the tempo is held, tapped or typed, so that beats go on at it whatever is heard.
func (t *Tracker) isManual() bool { return t.overrides.holding || t.now() < t.overrides.standsUntil }

// override returns an estimate as the overrides change it.
func (t *Tracker) override(e estimator.Estimate) estimator.Estimate {
	o := &t.overrides
	if !e.Beating && t.isManual() {
		e.Status, e.Count = activity.Status{Music: true, Beating: true, Coasting: true}, o.last.Count
	}
	if e.Beating {
		t.level.Follow(t.osc.Period())
	} else if o.last.Beating {
		t.level.Forget()
	}
	if !e.Beating || e.Jumped {
		o.barMarked, o.phraseMarked, o.tapped = false, false, false
	}
	if o.barMarked {
		e.Count = t.markedCount(e.Count)
	}
	e.Jumped = e.Jumped || o.changed
	o.last, o.changed = e, false
	o.updateHold()
	return e
}

// markedCount counts bars from the mark. Unless the phrase is marked too, it starts at the marked bar
// that is nearest to the start of the estimated phrase.
func (t *Tracker) markedCount(estimated meter.Count) meter.Count {
	o := &t.overrides
	count := meter.Count{BeatsPerBar: t.barLength(estimated), BarStart: o.mark, Phrased: o.phraseMarked || estimated.Phrased}
	if !o.phraseMarked && estimated.Phrased {
		bar := float64(count.BeatsPerBar) * t.level.Stride(t.osc.Period())
		count.BarStart += bar * math.Floor((estimated.BarStart-o.mark)/bar+0.5)
	}
	return count
}
