package hub

import (
	"cmp"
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

	beatingChanged chan struct{}

	keepsLate bool // set before the feed starts

	dropped atomic.Int64

	mu      sync.Mutex
	lost    bool
	problem string
	detail  string
}

func newLink(hub *Hub, name string, lead time.Duration) *Link {
	log := hub.log.With().Str("sink", name).Logger()
	return &Link{hub: hub, name: name, lead: lead, log: log, queue: newQueue(), beatingChanged: make(chan struct{}, 1)}
}

// Lead returns how long before a beat sounds this sink is to send it.
func (l *Link) Lead() time.Duration { return l.lead }

// KeepLate has perishable messages sent however late they are, for a sink that makes a record and not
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

// BeatingChanged gets a token when the beat starts or stops, so that a sink need not poll in silence.
func (l *Link) BeatingChanged() <-chan struct{} { return l.beatingChanged }

// Others returns the health of the hub's other sinks, then that of the recording and the input.
func (l *Link) Others() []Health {
	l.hub.mu.Lock()
	links, now := l.hub.links, l.hub.view.Snapshot
	l.hub.mu.Unlock()
	var others []Health
	for _, other := range links {
		if other != l {
			others = append(others, other.health())
		}
	}
	return appendInputHealth(appendRecordingHealth(others, now.Recording), now.Input)
}

func (l *Link) health() Health {
	l.mu.Lock()
	defer l.mu.Unlock()
	return Health{Name: l.name, Detail: l.detail, Problem: l.problem, Dropped: l.dropped.Load()}
}

// Describe sets the detail that the monitors show beside the sink's name.
func (l *Link) Describe(detail string) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.detail = detail
}

// Down says what is wrong with the receiver. Only the first call of an outage is logged. The message
// begins with the name, since a narrow screen cuts off the fields.
func (l *Link) Down(problem string) {
	if l.setProblem(problem) {
		l.log.Warn().Str("problem", problem).Msg(l.name + ": receiver is down; still trying")
	}
}

// Lost is Down for a receiver that cannot come back. The caller does the logging.
func (l *Link) Lost(problem string) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.problem, l.lost = problem, true
}

// Up says that the receiver works. Only the call that ends an outage is logged.
func (l *Link) Up() {
	if l.setProblem("") {
		l.log.Info().Int64("dropped", l.dropped.Load()).Msg(l.name + ": receiver is back")
	}
}

// setProblem reports whether an outage has begun or ended.
func (l *Link) setProblem(problem string) (changed bool) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.lost {
		return false
	}
	changed = (problem == "") != (l.problem == "")
	l.problem = problem
	return changed
}

// Drop counts an event that the receiver will never get.
func (l *Link) Drop() { l.dropped.Add(1) }

// Fail has the hub's Close return an error, and lets the run go on. The error may be nil.
func (l *Link) Fail(err error) {
	l.hub.mu.Lock()
	defer l.hub.mu.Unlock()
	l.hub.failure = cmp.Or(l.hub.failure, err)
}

// End asks for the run to end, with a nil error if that is no failure.
func (l *Link) End(err error) {
	l.hub.ending.Do(func() {
		l.hub.mu.Lock()
		l.hub.err = err
		l.hub.mu.Unlock()
		close(l.hub.done)
	})
}
