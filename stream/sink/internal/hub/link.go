package hub

import (
	"sync"
	"sync/atomic"
	"time"

	"github.com/rs/zerolog"
)

// A Link is one sink's end of a Hub. Its methods are safe from any goroutine.
type Link struct {
	hub   *Hub
	name  string
	lead  time.Duration
	log   zerolog.Logger
	queue *queue
	sink  Sink

	keepsLate bool // set before the feed starts

	dropped atomic.Int64

	mu      sync.Mutex
	problem string
}

// Health is how one sink is doing.
type Health struct {
	Name    string `json:"name"`
	Problem string `json:"problem"` // empty while all is well
	Dropped int64  `json:"dropped"` // events that it never got
}

func newLink(hub *Hub, name string, lead time.Duration) *Link {
	log := hub.log.With().Str("sink", name).Logger()
	return &Link{hub: hub, name: name, lead: lead, log: log, queue: newQueue()}
}

// Lead returns how long before a beat sounds this sink is to send it.
func (l *Link) Lead() time.Duration { return l.lead }

// KeepLate has beats and onsets sent however late they are, for a sink that makes a record and not
// a show. It may be called only while the sink is being opened.
func (l *Link) KeepLate() { l.keepsLate = true }

// Log returns the hub's logger, labelled with the sink's name.
func (l *Link) Log() *zerolog.Logger { return &l.log }

// View returns what is being heard.
func (l *Link) View() View {
	l.hub.mu.Lock()
	defer l.hub.mu.Unlock()
	return l.hub.view
}

// Others returns the health of the hub's other sinks.
func (l *Link) Others() []Health {
	l.hub.mu.Lock()
	links := l.hub.links
	l.hub.mu.Unlock()
	var others []Health
	for _, other := range links {
		if other != l {
			other.mu.Lock()
			others = append(others, Health{other.name, other.problem, other.dropped.Load()})
			other.mu.Unlock()
		}
	}
	return others
}

// Down says what is wrong with the receiver. Only the first call of an outage is logged.
func (l *Link) Down(problem string) {
	if l.setProblem(problem) == "" {
		l.log.Warn().Str("problem", problem).Msg("receiver is down; still trying")
	}
}

// Up says that the receiver works. Only the call that ends an outage is logged.
func (l *Link) Up() {
	if l.setProblem("") != "" {
		l.log.Info().Int64("dropped", l.dropped.Load()).Msg("receiver is back")
	}
}

func (l *Link) setProblem(problem string) (before string) {
	l.mu.Lock()
	defer l.mu.Unlock()
	before, l.problem = l.problem, problem
	return before
}

// Drop counts an event that the receiver will never get.
func (l *Link) Drop() { l.dropped.Add(1) }

// End asks for the run to end, with a nil error if that is no failure.
func (l *Link) End(err error) {
	l.hub.ending.Do(func() {
		l.hub.mu.Lock()
		l.hub.err = err
		l.hub.mu.Unlock()
		close(l.hub.done)
	})
}
