package device

import (
	"math"
	"time"

	"github.com/entrain/entrain/stream"
)

// In seconds.
const (
	suspectLate = 0.05  // audio this late may follow a loss that the driver did not report
	flaggedLate = 0.001 // and this late, if the driver has reported one
	flagLasts   = 0.1
	sameLate    = 0.002 // less progress than this is not catching up
	steadyLate  = 0.01  // arrivals within this of the earliest are keeping pace
	settleFor   = 0.08  // keeping pace for so long, without catching up, proves a loss
	holdAtMost  = 1.0   // without catching up, however uneven the arrivals
)

// settleCount arrivals must keep pace, so that a stall in the middle of a backlog is not taken for its end.
const settleCount = 3

// A gapDetector keeps the count of frames equal to the time that has passed. Drivers do not say how much
// they lose, so it goes by the clock. Late audio is either a backlog, which soon catches up, or
// follows a loss, and never does. It is held until that is clear, so that a gap lands where it was.
type gapDetector struct {
	format  stream.Format
	clock   clock
	frames  int64         // passed on or held, gaps included
	passed  time.Duration // when the end of the last block that was passed on sounded
	started bool
	gone    bool // the device is away
	swapped bool // another worker has taken over, and its first packets repeat the last one's
	flagged float64

	held entry
	hold struct {
		on             bool
		least, since   float64 // the lateness of the earliest arrival, and when that last fell
		lastLate, last float64 // of the arrival before this one
		steady         int
	}
}

// An entry is a block whose time is still on the shared clock.
type entry struct {
	stream.Block
	at time.Duration
}

func (e entry) dated() stream.Block {
	now, shared := bothClocks()
	e.Heard = now.Add(e.at - shared)
	return e.Block
}

func newGapDetector(format stream.Format) *gapDetector {
	return &gapDetector{format: format, flagged: math.Inf(-1)}
}

func (d *gapDetector) audio() float64 { return float64(d.frames) / float64(d.format.Rate) }

// add takes a packet, and returns a block unless it is held. The block is valid until the next call.
func (d *gapDetector) add(p packet) (entry, bool) {
	arrival, length := p.at.Seconds(), float64(len(p.samples)/d.format.Channels)/float64(d.format.Rate)
	if d.swapped = d.swapped && arrival < d.clock.timeOf(d.audio())+length/2; d.swapped {
		return entry{}, false
	}
	if !d.hold.on {
		d.held.Block = stream.Block{Samples: d.held.Samples[:0]}
	}
	d.held.Lost += p.lost
	d.held.Samples = append(d.held.Samples, p.samples...)
	d.frames += p.lost + int64(len(p.samples)/d.format.Channels)
	if p.overflow {
		d.flagged = arrival
	}

	late, limit := arrival-d.clock.timeOf(d.audio()), suspectLate
	if arrival-d.flagged < flagLasts {
		limit = flaggedLate
	}
	switch {
	case !d.started || d.gone:
		if d.started {
			d.lose(late)
		}
		d.clock.anchor(d.audio(), arrival)
		d.started, d.gone = true, false
	case late < limit:
		d.clock.observe(d.audio(), arrival)
	case d.settled(arrival, late, length):
		d.lose(d.hold.least)
		d.flagged = math.Inf(-1)
	default:
		return entry{}, false
	}
	d.hold.on = false
	return d.dated(d.held.Block), true
}

// settled takes a late arrival of some seconds of audio, and reports whether the lateness is for good.
func (d *gapDetector) settled(arrival, late, length float64) bool {
	h := &d.hold
	switch {
	case !h.on:
		h.on, h.least, h.since, h.steady = true, late, arrival, 0
	case late < h.least-sameLate:
		h.since, h.steady = arrival, 0
	case h.lastLate < h.least+steadyLate && arrival-h.last > length/2:
		h.steady++ // the driver had nothing more to give after the last packet
	}
	h.least, h.lastLate, h.last = min(h.least, late), late, arrival
	return h.steady >= settleCount && arrival-h.since >= settleFor || arrival-h.since >= holdAtMost
}

// lose puts a gap of some seconds before the held audio.
func (d *gapDetector) lose(seconds float64) {
	frames := max(0, int64(seconds*float64(d.format.Rate)))
	d.held.Lost += frames
	d.frames += frames
}

// away returns the gap up to now, while the device is gone. Audio that was held is part of it.
func (d *gapDetector) away(now time.Duration) entry {
	gap := int64(0)
	if d.hold.on {
		gap, d.hold.on = d.held.Lost+int64(len(d.held.Samples)/d.format.Channels), false
	}
	if !d.started {
		d.clock.anchor(0, now.Seconds())
	}
	// At least a frame, for a recording to mark the disconnection on.
	more := max(1, int64((now.Seconds()-d.clock.timeOf(d.audio()))*float64(d.format.Rate)))
	d.frames += more
	block := stream.Block{Disconnected: !d.gone, Lost: gap + more}
	d.started, d.gone = true, true
	return d.dated(block)
}

// idle returns an empty block, dated to the end of the last one that was passed on.
func (d *gapDetector) idle() entry {
	if !d.started {
		return entry{at: monotonic()}
	}
	return entry{at: d.passed}
}

func (d *gapDetector) dated(block stream.Block) entry {
	d.passed = time.Duration(d.clock.timeOf(d.audio()) * float64(time.Second))
	return entry{block, d.passed}
}
