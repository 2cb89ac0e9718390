package midi

import (
	"context"
	"runtime"
	"sync/atomic"
	"time"

	"github.com/entrain/entrain/stream/sink/internal/hub"
	"github.com/entrain/entrain/tracker"
)

// linger keeps the port open until Stop has reached the far end, which can take JACK two periods.
const linger = 100 * time.Millisecond

// A player runs the clock and the notes on one output.
type player struct {
	connection
	newest  atomic.Pointer[update]
	changed chan struct{}

	clock    clock
	nextTick time.Time
	notes    notes
	sections sectionNotes
	messages []byte
}

func newPlayer(c connection, r request) *player {
	p := &player{connection: c, changed: make(chan struct{}, 1), clock: clock{keep: r.KeepClock}}
	p.notes.note, p.sections.notes = r.BeatNote, r.SectionNotes
	p.newest.Store(&update{})
	return p
}

// take may be called from another goroutine.
func (p *player) take(u *update) {
	p.newest.Store(u)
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
		u := p.newest.Load()
		least, best := p.notice()
		if p.stalled || p.atRest(u) {
			select {
			case <-ctx.Done():
			case <-p.changed:
			case <-time.After(checkEvery):
			}
			next = time.Now().Add(best)
			continue
		}
		at := latest(next, time.Now().Add(least))
		next = p.step(at, u)
		if err := p.flush(at); err != nil {
			return err
		}
		sleepUntil(next.Add(-best))
	}
	_, best := p.notice()
	defer time.Sleep(best + linger)
	at := latest(next, time.Now().Add(best))
	p.messages = p.sections.hold(p.messages, p.newest.Load().Cue.Held(at)) // a break ends with the run
	p.messages = p.sections.hold(p.messages, tracker.NoSection)
	p.messages = append(p.notes.release(p.messages), stop)
	return p.flush(at)
}

func (p *player) atRest(u *update) bool {
	return !u.Timeline.State.Beating() && p.clock.due.IsZero() && p.notes.offAt.IsZero() && p.sections.held == u.Cue.Held(time.Now())
}

// step collects the messages that are due at a time, and returns when the next are.
func (p *player) step(at time.Time, u *update) (next time.Time) {
	view := hub.View{Snapshot: u.Snapshot}
	if !at.Before(p.nextTick) {
		p.clock.transport.given = u.Commands
		p.messages, p.nextTick = p.clock.step(p.messages, at, view)
	}
	p.messages = p.sections.hold(p.messages, u.Cue.Held(at))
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
		if err := p.send(rest[:size], at); err != nil {
			return err
		}
		rest = rest[size:]
	}
	p.messages = p.messages[:0]
	return nil
}

func latest(a, b time.Time) time.Time {
	if a.After(b) {
		return a
	}
	return b
}
