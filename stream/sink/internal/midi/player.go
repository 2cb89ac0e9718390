package midi

import (
	"context"
	"runtime"
	"slices"
	"sync/atomic"
	"time"

	"github.com/entrain/entrain/stream/sink/internal/hub"
)

const (
	// checkEvery is how soon a port that has vanished is noticed.
	checkEvery = 500 * time.Millisecond
	// linger keeps the port open until Stop has reached the far end, which can take JACK two periods.
	linger = 100 * time.Millisecond
)

// A player runs the clock and the notes on one output.
type player struct {
	output  output
	device  string // the port that it is connected to, if any
	newest  *atomic.Pointer[hub.View]
	changed chan struct{}

	clock    clock
	nextTick time.Time
	notes    notes
	messages []byte

	stalled bool
	checked time.Time
}

func newPlayer(o output, device string, note *Note, newest *atomic.Pointer[hub.View]) *player {
	return &player{output: o, device: device, newest: newest, changed: make(chan struct{}, 1), notes: notes{note: note}}
}

// wake says that there is a new view.
func (p *player) wake() {
	select {
	case p.changed <- struct{}{}:
	default:
	}
}

// play returns when ctx is done, after Stop, or when the port fails.
func (p *player) play(ctx context.Context) error {
	runtime.LockOSThread()
	raisePriority()
	var next time.Time
	for ctx.Err() == nil {
		if err := p.check(); err != nil {
			return err
		}
		view := *p.newest.Load()
		least, best := p.output.notice()
		if p.stalled || !view.Beating() && p.clock.due.IsZero() && p.notes.offAt.IsZero() {
			select {
			case <-ctx.Done():
			case <-p.changed:
			case <-time.After(checkEvery):
			}
			next = time.Now().Add(best)
			continue
		}
		at := latest(next, time.Now().Add(least))
		next = p.step(at, view)
		if err := p.flush(at); err != nil {
			return err
		}
		sleepUntil(next.Add(-best))
	}
	_, best := p.output.notice()
	defer time.Sleep(best + linger)
	p.messages = append(p.notes.release(p.messages), stop)
	return p.flush(latest(next, time.Now().Add(best)))
}

// step collects the messages that are due at a time, and returns when the next are.
func (p *player) step(at time.Time, view hub.View) (next time.Time) {
	if !at.Before(p.nextTick) {
		p.messages, p.nextTick = p.clock.step(p.messages, at, view)
	}
	if p.messages, next = p.notes.step(p.messages, at, view); next.IsZero() || p.nextTick.Before(next) {
		return p.nextTick
	}
	return next
}

func (p *player) flush(at time.Time) error {
	for rest := p.messages; len(rest) > 0; {
		size := 3
		if rest[0] >= tick { // a real-time message
			size = 1
		}
		if err := p.output.send(rest[:size], at); err != nil {
			return err
		}
		rest = rest[size:]
	}
	p.messages = p.messages[:0]
	return nil
}

// check fails if the port or its server is gone, and reports when the server stalls or goes on.
func (p *player) check() error {
	now := time.Now()
	stalled, err := p.output.health(now)
	if err != nil {
		return err
	}
	if stalled && !p.stalled {
		tell(report{Problem: "the JACK server has stalled"})
	} else if p.stalled && !stalled {
		tell(report{})
	}
	p.stalled = stalled
	if p.device != "" && now.Sub(p.checked) >= checkEvery {
		p.checked = now
		sameDevice := func(port string) bool {
			return port == p.device || renumbersOpenPorts && Port{port, p.output.api()}.hasName(p.device)
		}
		if !slices.ContainsFunc(p.output.ports(), sameDevice) {
			return errPortGone
		}
	}
	return nil
}

func latest(a, b time.Time) time.Time {
	if a.After(b) {
		return a
	}
	return b
}
