// Package timing follows the clock of a live input, such as a sound card or a player that writes to a
// pipe. From when the audio arrives, it works out when it sounded and how much of it is missing.
package timing

import (
	"math"
	"time"

	"github.com/entrain/entrain/stream"
)

// In seconds.
const (
	flaggedLate = 0.001 // audio this late may follow a loss that the driver has reported
	flagLasts   = 0.1
	sameLate    = 0.002 // less progress than this is not catching up
	steadyLate  = 0.01  // arrivals within this of the earliest are keeping pace
	settleFor   = 0.08  // keeping pace for so long, without catching up, proves a loss
	holdAtMost  = 1.0   // without catching up, however uneven the arrivals
)

// settleCount arrivals must keep pace, so that a stall in the middle of a backlog is not taken for its end.
const settleCount = 3

// A GapDetector keeps the count of frames equal to the time that has passed. Drivers do not say how much
// they lose, so it goes by the clock. Late audio is either a backlog, which soon catches up, or
// follows a loss, and never does. It is held until that is clear, so that a gap lands where it was.
//
// Audio also seems late when the driver's claim of its latency falls. Behind a PulseAudio null sink,
// the claim is up to half a second too high for the first second. So only audio that has also
// arrived late can follow a loss.
type GapDetector struct {
	format      stream.Format
	suspectLate float64       // audio this late may follow a loss that nobody reported
	clock       clock         // of when the audio sounded
	arrivals    clock         // of when it arrives, without a backlog
	frames      int64         // passed on or held, gaps included
	passed      time.Duration // when the end of the last block that was passed on sounded
	started     bool
	gone        bool // the device is away
	swapped     bool
	flagged     float64

	held Entry
	hold struct {
		on             bool
		least, since   float64 // the lateness of the earliest arrival, and when that last fell
		lastLate, last float64 // of the arrival before this one
		steady         int
	}
}

// A Packet is audio as it came. Its times may be on any monotonic clock.
type Packet struct {
	Sounded  time.Duration // its end, or somewhat later: Arrived, less the latency that the driver claims
	Arrived  time.Duration
	Lost     int64 // frames before it that are known to be missing
	Overflow bool  // the driver says that it lost some about here, but not how many
	Samples  []float32
}

// An Entry is a block, and when its end sounded on the packets' clock.
type Entry struct {
	stream.Block
	At time.Duration
}

// NewGapDetector returns a detector whose clock starts with the first packet. Audio that stays late by
// less than shortestGap, with no overflow reported, is taken for a change of latency.
func NewGapDetector(format stream.Format, shortestGap time.Duration) *GapDetector {
	return &GapDetector{format: format, suspectLate: shortestGap.Seconds(), flagged: math.Inf(-1)}
}

func (d *GapDetector) audio() float64 { return float64(d.frames) / float64(d.format.Rate) }

// Add takes a packet, and returns a block unless it is held. The block is valid until the next call.
func (d *GapDetector) Add(p Packet) (Entry, bool) {
	arrival, length := p.Sounded.Seconds(), float64(len(p.Samples)/d.format.Channels)/float64(d.format.Rate)
	if d.swapped = d.swapped && arrival < d.clock.timeOf(d.audio())+length/2; d.swapped {
		return Entry{}, false
	}
	if !d.hold.on {
		d.held.Block = stream.Block{Samples: d.held.Samples[:0]}
	}
	d.held.Lost += p.Lost
	d.held.Samples = append(d.held.Samples, p.Samples...)
	d.frames += p.Lost + int64(len(p.Samples)/d.format.Channels)
	if p.Overflow {
		d.flagged = arrival
	}

	late, limit := arrival-d.clock.timeOf(d.audio()), d.suspectLate
	if arrival-d.flagged < flagLasts {
		limit = flaggedLate
	}
	arrivedLate := p.Arrived.Seconds() - d.arrivals.timeOf(d.audio())
	switch {
	case !d.started || d.gone:
		if d.started {
			d.lose(late)
		}
		d.clock.anchor(d.audio(), arrival)
		d.arrivals.anchor(d.audio(), p.Arrived.Seconds())
		d.started, d.gone = true, false
	case late < limit || arrivedLate < limit:
		if late >= d.suspectLate {
			d.clock.anchor(d.audio(), arrival)
		}
		d.clock.observe(d.audio(), arrival)
		if arrivedLate < d.suspectLate {
			d.arrivals.observe(d.audio(), p.Arrived.Seconds())
		}
	case d.settled(arrival, late, length):
		d.lose(d.hold.least)
		d.flagged = math.Inf(-1)
	default:
		return Entry{}, false
	}
	d.hold.on = false
	return d.dated(d.held.Block), true
}

// Swap says that the packets now come from another stream of the same audio, whose first ones repeat
// the last of the old one.
func (d *GapDetector) Swap() { d.swapped = true }

// Flush returns the audio that is held, if there is any, at the end of the input.
func (d *GapDetector) Flush() (Entry, bool) {
	if !d.hold.on {
		return Entry{}, false
	}
	d.hold.on = false
	return d.dated(d.held.Block), true
}

// Settle is Flush for an input that has stopped for now, and so will not catch up: the audio follows a gap.
func (d *GapDetector) Settle() (Entry, bool) {
	if d.hold.on {
		d.lose(d.hold.least)
	}
	return d.Flush()
}

// settled takes a late arrival of some seconds of audio, and reports whether the lateness is for good.
func (d *GapDetector) settled(arrival, late, length float64) bool {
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
func (d *GapDetector) lose(seconds float64) {
	frames := max(0, int64(seconds*float64(d.format.Rate)))
	d.held.Lost += frames
	d.frames += frames
}

// Away returns the gap up to now, while the device is gone. Audio that was held is part of it.
func (d *GapDetector) Away(now time.Duration) Entry {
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

// Idle returns an empty block, dated to the end of the last one that was passed on, or else to now.
func (d *GapDetector) Idle(now time.Duration) Entry {
	if !d.started {
		return Entry{At: now}
	}
	return Entry{At: d.passed}
}

func (d *GapDetector) dated(block stream.Block) Entry {
	d.passed = time.Duration(d.clock.timeOf(d.audio()) * float64(time.Second))
	return Entry{block, d.passed}
}
