package midi

import (
	"math"
	"time"

	"github.com/entrain/entrain/stream/sink/internal/hub"
)

// MIDI's system messages.
const (
	songPosition byte = 0xF2
	tick         byte = 0xF8
	start        byte = 0xFA
	carryOn      byte = 0xFB // Continue
	stop         byte = 0xFC
)

const (
	ticksPerBeat = 24
	// lateSlack is how much of a tick's lateness the next gap makes up. Any more would be a burst.
	lateSlack = time.Millisecond
	// idleEvery is how often a resting clock looks whether the first beat is near.
	idleEvery = 10 * time.Millisecond
)

// A clock turns the predicted timeline into ticks. While it follows a beat it never skips or adds one,
// but stretches the gaps until its first tick of 24 falls on the beat.
type clock struct {
	keep      bool // tick on while there is no beat
	transport transport

	due       time.Time // of the next tick, or zero at rest
	tick      int       // that tick's place in its beat
	following bool
	loop      tempoLoop
	countIn   int64 // the newest that was seen
}

// step appends the messages that are due now, and returns when to call it next.
func (c *clock) step(dst []byte, now time.Time, view hub.View) ([]byte, time.Time) {
	countedIn := view.Beating() && view.Timeline.CountIn != c.countIn
	if countedIn {
		c.countIn, c.transport.countedIn = view.Timeline.CountIn, true
	}
	if c.following && (countedIn || c.tick == 0 && !view.Beating()) {
		dst, c.following = c.transport.stop(dst), false
		if !c.keep {
			c.due = time.Time{}
		}
	}
	if c.transport.playing && c.transport.stoppedByHand() {
		dst = c.transport.stop(dst)
	}
	if !c.following && view.Beating() {
		c.join(now, view)
	} else if !c.due.IsZero() {
		dst = append(dst, tick)
		c.advance(now, view)
	}
	if c.due.IsZero() {
		return dst, now.Add(idleEvery)
	}
	if c.tick == 0 && c.following && view.Beating() {
		dst = c.transport.beforeBeat(dst, c.due, view)
	}
	return dst, c.due
}

// join puts the next tick on the timeline. A clock that is ticking moves by less than a tick. One at
// rest waits for a beat to be so near that its time will not change.
func (c *clock) join(now time.Time, view hub.View) {
	ticks := math.Ceil(view.BeatAt(now) * ticksPerBeat)
	if c.due.IsZero() {
		ticks = math.Ceil(view.BeatAt(now)) * ticksPerBeat
	}
	due := view.WallTime(view.Timeline.TimeOf(ticks / ticksPerBeat))
	if c.due.IsZero() && due.Sub(now) > 3*idleEvery {
		return
	}
	c.due, c.tick = due, (int(ticks)%ticksPerBeat+ticksPerBeat)%ticksPerBeat
	c.following, c.loop = true, tempoLoop{averageBPM: view.Timeline.BPM(), urgency: 1}
	c.transport.beatFound(due, view)
}

// advance moves on from a tick that was sent now. Without a beat, it keeps to the average tempo.
func (c *clock) advance(now time.Time, view hub.View) {
	c.due = latest(c.due, now.Add(-lateSlack))
	bpm := c.loop.averageBPM
	if view.Beating() {
		bpm = c.loop.next(view.Timeline.BPM(), math.Remainder(view.BeatAt(c.due)-float64(c.tick)/ticksPerBeat, 1))
	}
	c.due = c.due.Add(time.Duration(float64(time.Minute) / ticksPerBeat / bpm))
	c.tick = (c.tick + 1) % ticksPerBeat
}
