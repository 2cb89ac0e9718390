// Package midi sends MIDI clock through RtMidi, on whichever of its back ends work.
//
// RtMidi runs in a second process, a copy of the program that this package's init takes over.
package midi

import (
	"context"
	"errors"
	"os"
	"time"

	"github.com/entrain/entrain/stream/sink/internal/hub"
	"github.com/entrain/entrain/tracker"
)

const (
	// reopenEvery is how often a port that has vanished is looked for.
	reopenEvery = time.Second
	// updateEvery is how often the worker hears of the timeline: about once a tick.
	updateEvery = 20 * time.Millisecond
)

var errDriverStopped = errors.New("the MIDI driver stopped")

type sender struct {
	link     *hub.Link
	port     string
	stop     context.CancelFunc
	finished chan struct{}
}

// Open returns a sink that clocks the output whose name contains port, or a Virtual one. The port
// must be there at the start. If it goes away later, it is opened again when it is back.
func Open(link *hub.Link, port string) (hub.Sink, error) {
	if port == "" {
		return nil, errors.New("the MIDI output needs a name")
	}
	w, _, err := startWorker(context.Background(), port)
	if err != nil {
		return nil, err
	}
	ctx, stop := context.WithCancel(context.Background())
	s := &sender{link: link, port: port, stop: stop, finished: make(chan struct{})}
	go s.run(ctx, w)
	return s, nil
}

// Wants no events: the clock follows the timeline, which is ahead of them.
func (*sender) Wants(tracker.EventType) bool { return false }

func (*sender) Send(hub.Message) {}

func (s *sender) Close() {
	s.stop()
	<-s.finished
}

func (s *sender) run(ctx context.Context, w *worker) {
	defer close(s.finished)
	for ; w != nil; w = s.reopen(ctx) {
		s.link.Up()
		s.update(ctx, w)
		w.stop()
	}
}

// update keeps a worker told of the timeline, until the sink closes or the worker fails.
func (s *sender) update(ctx context.Context, w *worker) {
	ticker := time.NewTicker(updateEvery)
	defer ticker.Stop()
	problem := errDriverStopped.Error()
	for {
		select {
		case <-ctx.Done():
			return
		case r, alive := <-w.reports:
			if !alive {
				s.link.Down(problem)
				return
			}
			if r.Problem == "" {
				problem = errDriverStopped.Error()
				s.link.Up()
			} else {
				problem = r.Problem
				s.link.Down(problem)
			}
		case <-ticker.C:
			now := s.link.View().Snapshot
			now.Heard = now.Heard.Add(-s.link.Lead())
			// Any other failure is that of a worker that is ending, and whose report will say why.
			if errors.Is(w.send(now), os.ErrDeadlineExceeded) {
				s.link.Down("the MIDI driver takes no more messages")
				return
			}
		}
	}
}

// reopen returns nil if the sink closes first.
func (s *sender) reopen(ctx context.Context) *worker {
	for {
		select {
		case <-ctx.Done():
			return nil
		case <-time.After(reopenEvery):
		}
		if w, _, err := startWorker(ctx, s.port); err == nil {
			return w
		}
	}
}
