package control

import (
	"errors"
	"sync/atomic"

	"github.com/entrain/entrain/tracker"
)

// commandsWaiting is more than anyone gives in one block of input.
const commandsWaiting = 64

var (
	// ErrTooMany is the error for commands that come faster than the limit, or than the tracker takes them.
	ErrTooMany = errors.New("too many commands at once")
	errNoLink  = errors.New("there is no Link session to lead; start entrain with --link")
)

// A Queue holds commands until the tracker's goroutine runs them.
type Queue struct {
	waiting chan Command
	leading *atomic.Bool
}

// NewQueue returns an empty queue. The command Link sets leading, which is nil in a run without Link.
func NewQueue(leading *atomic.Bool) Queue {
	return Queue{waiting: make(chan Command, commandsWaiting), leading: leading}
}

// Offer takes a valid command, and never waits. Link is obeyed at once, even while the input has stalled.
func (q Queue) Offer(c Command) error {
	if c.Name == Link {
		if q.leading == nil {
			return errNoLink
		}
		q.leading.Store(c.turns(q.leading.Load()))
		return nil
	}
	select {
	case q.waiting <- c:
		return nil
	default:
		return ErrTooMany
	}
}

// Leading reports whether the Link session is being led, or returns nil in a run without Link.
func (q Queue) Leading() *bool {
	if q.leading == nil {
		return nil
	}
	return new(q.leading.Load())
}

// Run runs the commands that are waiting.
func (q Queue) Run(t *tracker.Tracker) {
	for range len(q.waiting) {
		(<-q.waiting).Apply(t)
	}
}
