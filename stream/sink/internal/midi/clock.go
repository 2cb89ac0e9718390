package midi

import (
	"math"
	"time"

	"github.com/entrain/entrain/stream/sink/internal/hub"
)

// MIDI's real-time messages.
const (
	tick  byte = 0xF8
	start byte = 0xFA
	stop  byte = 0xFC
)

const (
	ticksPerBeat = 24
	// catchUpTicks is the time constant with which a phase error is taken up. Fewer would pass the
	// tracker's small corrections on as jitter.
	catchUpTicks = 12
	// maxStretch is the most that a gap differs from even, as a share: half a beat takes five beats.
	maxStretch = 0.1
	// lateSlack is how much of a tick's lateness the next gap makes up. Any more would be a burst.
	lateSlack = time.Millisecond
	// barPatience is how many beats Start waits for the bar to be found, before it goes without.
	barPatience = 8
	// idleEvery is how often a resting clock looks whether the first beat is near.
	idleEvery = 10 * time.Millisecond
)

// A clock turns the predicted timeline into MIDI messages. It is a phase-locked loop: it never skips
// or adds a tick, but stretches the gaps until its first tick of 24 falls on the beat.
type clock struct {
	due     time.Time // of the next tick, or zero at rest
	tick    int       // that tick's place in its beat
	lastGap time.Duration
	beats   int // whole beats sent since the rest, or since Start
	started bool
}

// step appends the messages that are due now, and returns when to call it next.
func (c *clock) step(dst []byte, now time.Time, view hub.View) ([]byte, time.Time) {
	if c.due.IsZero() {
		return dst, c.wake(now, view)
	}
	if c.tick == 0 && !view.Beating() {
		*c = clock{}
		return append(dst, stop), now.Add(idleEvery)
	}
	dst = append(dst, tick)
	if earliest := now.Add(-lateSlack); c.due.Before(earliest) {
		c.due = earliest
	}
	c.due = c.due.Add(c.gap(view))
	if c.tick = (c.tick + 1) % ticksPerBeat; c.tick == 0 && view.Beating() {
		c.beats++
		dst = c.transport(dst, view)
	}
	return dst, c.due
}

// wake sets the first tick on the next beat, once that is so near that its time will not change.
func (c *clock) wake(now time.Time, view hub.View) time.Time {
	if view.Beating() {
		next := math.Ceil(view.BeatAt(now))
		due := view.WallTime(view.Timeline.TimeOf(next))
		if due.Sub(now) <= 3*idleEvery {
			c.due = due
			return due
		}
	}
	return now.Add(idleEvery)
}

// gap returns the time from the tick at c.due to the next.
func (c *clock) gap(view hub.View) time.Duration {
	if view.Beating() { // otherwise the beat is finished at its last pace
		behind := math.Remainder(view.BeatAt(c.due)*ticksPerBeat-float64(c.tick), ticksPerBeat)
		stretch := max(-maxStretch, min(maxStretch, -behind/catchUpTicks))
		c.lastGap = time.Duration(view.Timeline.Period / ticksPerBeat * (1 + stretch) * float64(time.Second))
	}
	return c.lastGap
}

// transport appends Start if the receiver should begin its pattern on the coming beat. One that is
// playing is started afresh on a bar's first beat, if its own count is elsewhere in the bar.
func (c *clock) transport(dst []byte, view hub.View) []byte {
	switch place := view.BeatInBar(math.Round(view.BeatAt(c.due))); {
	case !c.started && (place == 1 || place == 0 && c.beats >= barPatience):
	case place == 1 && c.beats%view.Timeline.BeatsPerBar != 0:
		dst = append(dst, stop) // many receivers ignore Start while they play
	default:
		return dst
	}
	c.started, c.beats = true, 0
	return append(dst, start)
}
