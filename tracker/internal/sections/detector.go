package sections

import (
	"math"

	"github.com/entrain/entrain/dsp"
)

// A Section is a turn in the arrangement.
type Section uint8

// The sections, in the order of package tracker's.
const (
	None Section = iota
	Break
	Drop
	Resume // a break's end that is no drop
)

const frameSeconds = 1.0 / dsp.FrameRate

// Lengths, in bars since the last kick or bass note, which may come two beats before the gap proper.
const (
	breakBars   = 1.85 // longer than a gap of one bar
	dropBars    = 3.7  // longer than a gap of three bars, and shorter than one of four
	strayBars   = 1.1  // without a second hit, after which the first was a stray
	resumedBars = 1    // of bass that end a break which was too short for a drop; less is a stray hit

	shortestBar, longestBar = 1.1, 3.4 // seconds: beyond these the tempo is probably doubled or halved
	barBlocks               = 15       // the bar is taken from this long ago, before a break could mislead the tracker
	longestBreak            = 90       // seconds, after which it is just music with no bass
	longestSilence          = 6        // seconds: longer than the pause before a drop
	longestUnlocked         = 20       // seconds for which a bar's length is remembered
)

// The newest window of breakBars is compared with each of the windows before it.
const (
	earlierWindows = 6
	votesNeeded    = 3 // so that one loud hit is not a passage with bass
)

// What counts as the bass leaving, in dB.
const (
	leastFall      = 15  // of the sub-bass
	leastOverGain  = 11  // beyond the fall of the mids and the floors, which a turn of the gain or ducking shares
	sureOverGain   = 22  // or beyond the fall of the mids alone: deeper than music is ducked for talk
	deepestDucking = 28  // for talk, allowing for a change in the music under it
	highsLeft      = 5   // beyond the fall of the sub-bass: the drums have left, and were not turned down
	leastBass      = -20 // against the mids, before it left
	musicGone      = 32  // a fall of the mids that means the music has stopped
)

// A Detector finds breaks and drops. Its zero value is ready, and it allocates nothing.
type Detector struct {
	history history
	section Section

	bar      float64 // seconds, as last known
	unlocked float64 // seconds since then
	silent   float64 // seconds

	gap gap
}

// Section returns the section in force, which is None after a Resume.
func (d *Detector) Section() Section { return d.section }

// End leaves the section in force. It returns Resume if that was a break, and otherwise None.
func (d *Detector) End() Section {
	wasBreak := d.section == Break
	if d.section = None; wasBreak {
		return Resume
	}
	return None
}

// Next takes a frame, the seconds in a bar or 0 if no beat is heard, whether a bar has just begun, and whether
// the music has stopped. It returns the section that begins now, or None.
func (d *Detector) Next(f *Frame, bar float64, atBarStart, silent bool) Section {
	if d.unlocked += frameSeconds; bar > 0 {
		d.bar, d.unlocked = min(max(bar, shortestBar), longestBar), 0
	} else if d.unlocked > longestUnlocked {
		d.bar = 0
	}
	if d.silent += frameSeconds; !silent {
		d.silent = 0
	}
	completed := d.history.add(f, d.bar)
	switch {
	case d.silent > longestSilence && (d.section != Break || d.gap.stopped()):
		return d.End()
	case d.section == Break:
		if completed {
			d.gap.update(&d.history)
		}
		switch d.gap.next(&d.history, atBarStart) {
		case Drop:
			d.section = Drop
			return Drop
		case Resume:
			return d.End()
		}
	case completed && !silent && d.findGap():
		d.section = Break
		return Break
	}
	return None
}

// findGap reports whether the bass has left, and if so sets d.gap.
func (d *Detector) findGap() bool {
	h := &d.history
	bar := h.ago(barBlocks).bar
	blocks := int(math.Round(breakBars * bar / blockSeconds))
	if bar == 0 || h.peak(blocks, earlierWindows*blocks) < h.peak(0, blocks)*powerOf(leastFall) {
		return false
	}
	const lastMoment = 3 // blocks
	now, midNow := h.window(0, blocks), decibels(h.meanMid(0, lastMoment))
	var sub, mid, votes float64
	for w := 1; w <= earlierWindows; w++ {
		before := h.window(w*blocks, blocks)
		if before.sub-now.sub > leastFall && wasDucked(before, now) {
			break // and older passages, which may have had fewer highs, have no say
		}
		if bassLeft(before, now) && midNow > before.mid-musicGone {
			sub, mid, votes = sub+before.sub, mid+before.mid, votes+1
		}
	}
	if votes < votesNeeded {
		return false
	}
	d.gap = newGap(h, bar, blocks, sub/votes, mid/votes)
	return true
}

func bassLeft(before, now window) bool {
	fall := before.sub - now.sub
	gain, ducking := max(before.mid-now.mid, 0), max(before.floors[0]-now.floors[0], before.floors[1]-now.floors[1])
	return before.sub-before.mid > leastBass && fall > leastFall &&
		(fall-max(gain, ducking) > leastOverGain || fall-gain > sureOverGain)
}

// wasDucked reports whether the highs fell with the sub-bass, and by about as much. A voice can hide that
// the mids and the floors fell too, but it has little in either of these.
func wasDucked(before, now window) bool {
	fall, highFall := before.sub-now.sub, before.high-now.high
	return fall < deepestDucking && highFall > fall-leastOverGain && highFall < fall+highsLeft
}
