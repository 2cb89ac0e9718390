// Package midi sends MIDI clock through RtMidi, on whichever of its back ends work.
//
// RtMidi runs in a second process, a copy of the program that this package's init takes over.
package midi

import (
	"errors"
	"time"

	"github.com/entrain/entrain/stream/sink/internal/hub"
	"github.com/entrain/entrain/tracker"
)

// reopenEvery is how often a port that has vanished is looked for.
const reopenEvery = time.Second

type sender struct {
	link     *hub.Link
	port     string
	closing  chan struct{}
	finished chan struct{}
}

// Open returns a sink that clocks the output whose name contains port, or a Virtual one. The port
// must be there at the start. If it goes away later, it is opened again when it is back.
func Open(link *hub.Link, port string) (hub.Sink, error) {
	if port == "" {
		return nil, errors.New("the MIDI output needs a name")
	}
	w, _, err := startWorker(port)
	if err != nil {
		return nil, err
	}
	s := &sender{link: link, port: port, closing: make(chan struct{}), finished: make(chan struct{})}
	go s.run(w)
	return s, nil
}

// Wants no events: the clock follows the timeline, which is ahead of them.
func (*sender) Wants(tracker.EventType) bool { return false }

func (*sender) Send(hub.Message) {}

func (s *sender) Close() {
	close(s.closing)
	<-s.finished
}

func (s *sender) run(w *worker) {
	defer close(s.finished)
	for ; w != nil; w = s.reopen() {
		s.link.Up()
		s.play(w)
		w.stop()
	}
}

// play runs a new clock until the sink closes or the worker fails.
func (s *sender) play(w *worker) {
	c := clock{lead: s.link.Lead()}
	timer := time.NewTimer(0)
	defer timer.Stop()
	var messages []byte
	for {
		select {
		case <-s.closing:
			return
		case <-w.ended:
			s.link.Down(w.problem)
			return
		case <-timer.C:
		}
		var next time.Time
		messages, next = c.step(messages[:0], time.Now(), s.link.View())
		for _, status := range messages {
			if err := w.send(status); err != nil {
				s.link.Down("the MIDI driver takes no more messages")
				return
			}
		}
		timer.Reset(time.Until(next))
	}
}

// reopen returns nil if the sink closes first.
func (s *sender) reopen() *worker {
	for {
		select {
		case <-s.closing:
			return nil
		case <-time.After(reopenEvery):
		}
		if w, _, err := startWorker(s.port); err == nil {
			return w
		}
	}
}
