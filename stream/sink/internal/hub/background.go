package hub

import (
	"context"

	"github.com/entrain/entrain/tracker"
)

// Background returns a sink that takes no events, and runs work until the hub closes. It suits one that
// follows the timeline, which is ahead of the events.
func Background(work func(context.Context)) Sink {
	ctx, stop := context.WithCancel(context.Background())
	b := background{stop: stop, finished: make(chan struct{})}
	go func() {
		defer close(b.finished)
		work(ctx)
	}()
	return b
}

type background struct {
	stop     context.CancelFunc
	finished chan struct{}
}

func (background) Wants(tracker.EventType) bool { return false }

func (background) Send(Message) {}

func (b background) Close() {
	b.stop()
	<-b.finished
}
