package tracker

import (
	"math"

	"github.com/entrain/entrain/tracker/oscillator"
)

const (
	tapsAveraged = 8
	tapsStandFor = 8.0  // seconds for which taps alone keep the beat going
	sameMusic    = 0.15 // octaves by which a tempo may stray from a level of the last and still be its music
)

// hands is what the user has asked for, over what the tracker would do by itself.
type hands struct {
	wantsHold, holding bool
	standingIn         bool // the beat goes on only because it is held or was tapped

	stride  float64 // the oscillator's beats to one that is announced
	offset  float64 // seconds by which beats are sent late
	changed bool

	marked, phraseMarked bool
	barStart             float64 // the oscillator's position, while marked

	firstTap, lastTap, tappedUntil float64 // seconds
	taps                           int

	last   verdict
	period float64 // the oscillator's, at the last frame
}

func newHands() hands { return hands{stride: 1, lastTap: math.Inf(-1)} }

// Halve sends every second beat, until other music begins.
func (t *Tracker) Halve() { t.restride(2) }

// Double sends a beat between every two, until other music begins.
func (t *Tracker) Double() { t.restride(0.5) }

func (t *Tracker) restride(factor float64) {
	bpm := 60 / (t.grid(t.hands.last).period * factor)
	if t.announcer.state.Beating() && bpm >= LowestBPM && bpm <= HighestBPM {
		t.hands.stride *= factor
		t.hands.changed = true
	}
}

// Hold keeps the present tempo, and keeps the beats coming whatever is heard. Onsets near the beat
// still steady its phase. Before there is a beat, it holds the first one found or tapped.
func (t *Tracker) Hold(on bool) {
	t.hands.wantsHold = on
	t.hands.updateHold()
}

func (h *hands) updateHold() { h.holding = h.wantsHold && h.last.state.Beating() }

// Nudge moves all later beats by some seconds, later if positive, until the next tapped tempo.
func (t *Tracker) Nudge(seconds float64) {
	if math.Abs(seconds) <= MaxLead.Seconds() {
		t.hands.offset += seconds
		t.hands.changed = true
	}
}

// Tap says that a beat sounded at some seconds of input. From the third tap in a row, the tracker
// takes their tempo and phase, and follows the music from there.
func (t *Tracker) Tap(at float64) {
	h := &t.hands
	gap := at - h.lastTap
	if !(math.Abs(at-t.now()) < tapsStandFor) || gap < 60.0/HighestBPM {
		return
	}
	usual := (h.lastTap - h.firstTap) / float64(max(h.taps-1, 1))
	switch {
	case gap > 60.0/LowestBPM:
		h.firstTap, h.taps = at, 0
	case h.taps > 1 && math.Abs(gap/usual-1) > 0.25:
		h.firstTap, h.taps = h.lastTap, 1
	case h.taps == tapsAveraged:
		h.firstTap, h.taps = h.firstTap+usual, h.taps-1
	}
	h.lastTap = at
	if h.taps++; h.taps < 3 {
		return
	}
	period := (at - h.firstTap) / float64(h.taps-1)
	t.osc.Seat(oscillator.Wrap((t.now()-at)/period-t.osc.Position()), period)
	t.guide.follow(t.osc)
	h.stride = 1 / t.announcer.strideIntoRange(period)
	h.offset, h.period, h.tappedUntil, h.changed = 0, period, at+tapsStandFor, true
}

// MarkBarStart says that the beat nearest to some seconds of input began a bar. The count goes on from
// it until other music begins.
func (t *Tracker) MarkBarStart(at float64) {
	h := &t.hands
	if !t.announcer.state.Beating() || !(math.Abs(at-t.now()) < tapsStandFor) {
		return
	}
	g := t.grid(h.last)
	stride := g.period / t.osc.Period()
	h.barStart = h.last.barStart + stride*math.Round(g.beat+(at-g.now)/g.period)
	h.marked, h.phraseMarked, h.changed = true, false, true
	h.last.barStart = h.barStart
}

// MarkPhraseStart is MarkBarStart for a bar that also began a phrase.
func (t *Tracker) MarkPhraseStart(at float64) {
	t.MarkBarStart(at)
	t.hands.phraseMarked = t.hands.marked
}

// ResetOverrides undoes Halve, Double, Hold, Nudge, Tap and the marks.
func (t *Tracker) ResetOverrides() {
	last, period := t.hands.last, t.hands.period
	t.hands = newHands()
	t.hands.last, t.hands.period, t.hands.changed = last, period, true
}

// overrule applies the user's wishes to a guide's verdict.
func (h *hands) overrule(v verdict, now float64, osc *oscillator.Oscillator) verdict {
	if h.standingIn = !v.state.Beating() && (h.holding || now < h.tappedUntil); h.standingIn {
		v.state, v.meter, v.barStart = Coasting, h.last.meter, h.last.barStart
	}
	if !v.state.Beating() {
		h.stride, h.marked = 1, false
	} else if v.reseated {
		h.carryOver(math.Log2(osc.Period() / h.period))
	}
	if h.marked {
		v.barStart, v.phrased = h.barStart, h.phraseMarked
		if v.meter == 0 {
			v.meter = 4
		}
	}
	v.reseated = v.reseated || h.changed
	h.last, h.period, h.changed = v, osc.Period(), false
	h.updateHold()
	return v
}

// carryOver keeps the chosen level when the oscillator jumps by some octaves within the same music.
func (h *hands) carryOver(octaves float64) {
	h.marked = false
	if whole := math.Round(octaves); h.stride != 1 && math.Abs(octaves-whole) < sameMusic {
		h.stride /= math.Exp2(whole)
	} else {
		h.stride = 1
	}
}
