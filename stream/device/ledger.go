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
	steadyLate  = 0.01  // arrivals within this of the promptest are keeping pace
	settleFor   = 0.08  // keeping pace for so long, without catching up, proves a loss
	holdAtMost  = 1.0   // without catching up, however uneven the arrivals
)

// settleCount arrivals must keep pace, so that a stall in the middle of a backlog is not taken for its end.
const settleCount = 3

// A ledger keeps the count of frames true to the time that has passed. Drivers do not say how much
// they lose, so it goes by the clock. Late audio is either a backlog, which soon catches up, or
// follows a loss, and never does. It is held until that is clear, so that a gap lands where it was.
type ledger struct {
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
		least, since   float64 // the lateness of the promptest arrival, and when that last fell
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

func newLedger(format stream.Format) *ledger {
	return &ledger{format: format, flagged: math.Inf(-1)}
}

func (l *ledger) audio() float64 { return float64(l.frames) / float64(l.format.Rate) }

// add takes a packet, and returns a block unless it is held. The block is valid until the next call.
func (l *ledger) add(p packet) (entry, bool) {
	arrival, length := p.at.Seconds(), float64(len(p.samples)/l.format.Channels)/float64(l.format.Rate)
	if l.swapped = l.swapped && arrival < l.clock.timeOf(l.audio())+length/2; l.swapped {
		return entry{}, false
	}
	if !l.hold.on {
		l.held.Block = stream.Block{Samples: l.held.Samples[:0]}
	}
	l.held.Lost += p.lost
	l.held.Samples = append(l.held.Samples, p.samples...)
	l.frames += p.lost + int64(len(p.samples)/l.format.Channels)
	if p.overflow {
		l.flagged = arrival
	}

	late, limit := arrival-l.clock.timeOf(l.audio()), suspectLate
	if arrival-l.flagged < flagLasts {
		limit = flaggedLate
	}
	switch {
	case !l.started || l.gone:
		if l.started {
			l.lose(late)
		}
		l.clock.anchor(l.audio(), arrival)
		l.started, l.gone = true, false
	case late < limit:
		l.clock.observe(l.audio(), arrival)
	case l.settled(arrival, late, length):
		l.lose(l.hold.least)
		l.flagged = math.Inf(-1)
	default:
		return entry{}, false
	}
	l.hold.on = false
	return l.dated(l.held.Block), true
}

// settled takes a late arrival of some seconds of audio, and reports whether the lateness is for good.
func (l *ledger) settled(arrival, late, length float64) bool {
	h := &l.hold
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
func (l *ledger) lose(seconds float64) {
	frames := max(0, int64(seconds*float64(l.format.Rate)))
	l.held.Lost += frames
	l.frames += frames
}

// away returns the gap up to now, while the device is gone. Audio that was held is part of it.
func (l *ledger) away(now time.Duration) entry {
	gap := int64(0)
	if l.hold.on {
		gap, l.hold.on = l.held.Lost+int64(len(l.held.Samples)/l.format.Channels), false
	}
	if !l.started {
		l.clock.anchor(0, now.Seconds())
	}
	// At least a frame, for a recording to mark the disconnection on.
	more := max(1, int64((now.Seconds()-l.clock.timeOf(l.audio()))*float64(l.format.Rate)))
	l.frames += more
	block := stream.Block{Disconnected: !l.gone, Lost: gap + more}
	l.started, l.gone = true, true
	return l.dated(block)
}

// idle returns an empty block, dated to the end of the last one that was passed on.
func (l *ledger) idle() entry {
	if !l.started {
		return entry{at: monotonic()}
	}
	return entry{at: l.passed}
}

func (l *ledger) dated(block stream.Block) entry {
	l.passed = time.Duration(l.clock.timeOf(l.audio()) * float64(time.Second))
	return entry{block, l.passed}
}
