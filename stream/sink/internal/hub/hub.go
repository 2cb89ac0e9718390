// Package hub hands live events to any number of sinks, each beat at its moment, so that no sink
// can hold up the tracker or another sink.
package hub

import (
	"cmp"
	"sync"
	"time"

	"github.com/rs/zerolog"

	"github.com/entrain/entrain/stream"
	"github.com/entrain/entrain/stream/control"
	"github.com/entrain/entrain/tracker"
)

const (
	drainLimit = 300 * time.Millisecond // at the end, beats that are due within this still leave
	closeLimit = 700 * time.Millisecond // then a sink that is stuck is left behind
	logLimit   = 100 * time.Millisecond // the log's reader can be stuck too
)

// A Hub fans events out to its sinks. Add and Publish belong to one goroutine; after the last Add,
// Close may be left to another.
type Hub struct {
	Commands *control.Queue // from the sinks that take any

	log     zerolog.Logger
	running sync.WaitGroup
	closing chan struct{}
	done    chan struct{}
	ending  sync.Once
	delayed *delayLine // nil without a delay

	mu      sync.Mutex // only ever held for a copy
	links   []*Link
	view    View
	err     error // that ends the run
	failure error // that the run went on after
}

// New returns a hub without sinks, which will log their health.
func New(log zerolog.Logger) *Hub {
	return &Hub{Commands: control.NewQueue(), log: log, closing: make(chan struct{}), done: make(chan struct{})}
}

// Add opens a sink and starts to feed it. Each beat reaches it lead before the beat sounds, provided
// that the tracker's Config.Lead is at least MaxLead.
func (h *Hub) Add(name string, lead time.Duration, open func(*Link) (Sink, error)) error {
	link := newLink(h, name, lead)
	sink, err := open(link)
	if err != nil {
		return err
	}
	link.sink = sink
	h.mu.Lock()
	h.links = append(h.links, link)
	h.mu.Unlock()
	h.running.Go(link.feed)
	return nil
}

// MaxLead returns the longest of the sinks' leads.
func (h *Hub) MaxLead() time.Duration {
	var longest time.Duration
	for _, link := range h.links {
		longest = max(longest, link.lead)
	}
	return longest
}

// Publish takes a block's events and the snapshot after it. It neither blocks nor allocates. An
// error is that of a sink whose failure ends the run.
func (h *Hub) Publish(events []tracker.Event, now stream.Snapshot) error {
	if h.delayed != nil {
		h.delayed.hold(events, now)
	} else {
		h.deliver(events, now)
	}
	h.mu.Lock()
	defer h.mu.Unlock()
	return h.err
}

func (h *Hub) deliver(events []tracker.Event, now stream.Snapshot) {
	view := h.view.next(now, time.Now())
	startedOrStopped := view.Beating() != h.view.Beating()
	h.mu.Lock()
	h.view = view
	h.mu.Unlock()

	if startedOrStopped {
		for _, link := range h.links {
			signal(link.beatingChanged)
		}
	}
	for _, event := range events {
		message := Message{Event: event, Time: now.WallTime(event.T)}
		for _, link := range h.links {
			if link.sink.Wants(event.Type) && link.queue.push(message) {
				link.Drop()
			}
		}
	}
}

// Done is closed when a sink has ended the run.
func (h *Hub) Done() <-chan struct{} { return h.done }

// Close sends what is about to fall due and closes the sinks. Whatever state they are in, it
// returns within a second, with the error of a sink that has failed.
func (h *Hub) Close() error {
	select {
	case <-h.closing:
	default:
		h.delayed.stop()
		close(h.closing)
		within(closeLimit, h.running.Wait)
		within(logLimit, h.logDrops)
	}
	h.mu.Lock()
	defer h.mu.Unlock()
	return cmp.Or(h.err, h.failure)
}

func (h *Hub) logDrops() {
	for _, link := range h.links {
		if dropped := link.dropped.Load(); dropped > 0 {
			link.log.Warn().Int64("dropped", dropped).Msg("some messages were dropped in this run")
		}
	}
}

// signal leaves a token in a channel that has room for one.
func signal(c chan<- struct{}) {
	select {
	case c <- struct{}{}:
	default:
	}
}

// within leaves work behind if it takes longer than limit.
func within(limit time.Duration, work func()) {
	finished := make(chan struct{})
	go func() {
		work()
		close(finished)
	}()
	select {
	case <-finished:
	case <-time.After(limit):
	}
}
