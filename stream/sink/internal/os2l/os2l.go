// Package os2l sends beats to lighting software, such as QLC+, as an OS2L client.
package os2l

import (
	"context"

	"github.com/entrain/entrain/stream/sink/internal/hub"
	"github.com/entrain/entrain/stream/sink/internal/plain"
	"github.com/entrain/entrain/tracker"
)

// A client is a sink that keeps its connections in the background.
type client struct {
	hub.Sink
	link     *hub.Link
	position position
	deliver  func(beat) bool // reports whether a desk took it
}

// Open returns a sink that connects to the desk at HOST:PORT, now and whenever it comes back.
func Open(link *hub.Link, target string) hub.Sink {
	desk := &connection{}
	return &client{link: link, deliver: desk.send, Sink: hub.Background(func(ctx context.Context) {
		for {
			if err := desk.hold(ctx, target, link.Up); ctx.Err() == nil {
				link.Down(plain.Cause(err))
			}
			if !awaitRedial(ctx) {
				return
			}
		}
	})}
}

func (*client) Wants(t tracker.EventType) bool { return t == tracker.BeatEvent }

func (c *client) Send(m hub.Message) {
	jumped := c.position.advance(m.Event)
	if !c.deliver(beat{change: m.Changed || jumped, pos: c.position.pos, bpm: m.BPM, strength: m.Confidence}) {
		c.link.Drop()
	}
}
