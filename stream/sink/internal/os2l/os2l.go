// Package os2l sends beats and sections to lighting software, such as QLC+, as an OS2L client.
package os2l

import (
	"context"
	"sync"
	"sync/atomic"
	"time"

	"github.com/entrain/entrain/stream/sink/internal/cue"
	"github.com/entrain/entrain/stream/sink/internal/hub"
	"github.com/entrain/entrain/stream/sink/internal/plain"
	"github.com/entrain/entrain/tracker"
)

// A client is a sink that keeps its connections, and works their buttons, in the background.
type client struct {
	link                 *hub.Link
	desks                func() []*connection
	position             position
	connecting, pressing hub.Sink

	cues   *cue.Latest
	beatAt atomic.Pointer[time.Time] // when the last was sent
}

func newClient(link *hub.Link, desks func() []*connection) *client {
	c := &client{link: link, desks: desks, cues: cue.NewLatest()}
	c.beatAt.Store(&time.Time{})
	c.pressing = hub.Background(c.workButtons)
	return c
}

// Open returns a sink that connects to the desk at HOST:PORT, now and whenever it comes back.
func Open(link *hub.Link, target string) hub.Sink {
	desk := &connection{}
	c := newClient(link, func() []*connection { return []*connection{desk} })
	c.connecting = hub.Background(func(ctx context.Context) {
		for again := true; again; again = awaitRedial(ctx) {
			if err := desk.hold(ctx, target, func() { link.Up(); c.cues.Repeat() }); ctx.Err() == nil {
				link.Down(plain.Cause(err))
			}
		}
	})
	return c
}

func (*client) Wants(t tracker.EventType) bool {
	return t == tracker.BeatEvent || t == tracker.SectionEvent
}

func (c *client) Send(m hub.Message) {
	if m.Type == tracker.SectionEvent {
		c.cues.Begin(m.Section, c.link.View().Timeline)
		return
	}
	jumped := c.position.advance(m.Event)
	b := beat{change: m.Changed || jumped, pos: c.position.pos, bpm: m.BPM, strength: m.Confidence}
	c.beatAt.Store(new(time.Now()))
	if !c.toAll(func(desk *connection) bool { return desk.sendBeat(b) }) {
		c.link.Drop()
	}
}

// toAll writes to all the desks at once, so that one that is stuck delays no other. It reports whether any was written to.
func (c *client) toAll(send func(*connection) bool) bool {
	var sending sync.WaitGroup
	var sent atomic.Bool
	for _, desk := range c.desks() {
		sending.Go(func() {
			if send(desk) {
				sent.Store(true)
			}
		})
	}
	sending.Wait()
	return sent.Load()
}

func (c *client) Close() {
	c.pressing.Close()
	c.connecting.Close()
}
