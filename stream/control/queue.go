package control

import (
	"errors"
	"time"

	"github.com/entrain/entrain/tracker"
)

const (
	// commandsWaiting is more than anyone gives while the tracker is held up for maxWait.
	commandsWaiting = 512
	// maxWait is how long a command waits for the tracker. Later, its user has given up on it, or pressed again.
	maxWait = time.Second
	// maxAge is how old a command may be when it is offered. It allows for a slow network and a long touch.
	maxAge = 3 * time.Second
)

var (
	// ErrTooMany is the error for commands that come faster than the limit, or than the tracker takes them.
	ErrTooMany = errors.New("too many commands at once")
	// ErrStale is the error for a command that could not be run in time. It never runs later.
	ErrStale = errors.New("the command could not be run in time, and was dropped")
)

// A Queue holds commands until the tracker's goroutine runs them.
type Queue struct {
	Rig
	waiting chan request
	begun   bool
}

type request struct {
	Command
	deadline time.Time
	expiry   *time.Timer // whoever stops it must answer
	answer   chan<- error
}

// NewQueue returns an empty queue, with an empty rig.
func NewQueue() *Queue { return &Queue{waiting: make(chan request, commandsWaiting)} }

// Offer takes a command that was given at some wall time, and never waits. Within a second the channel
// gets nil if the command took effect, and otherwise the reason.
func (q *Queue) Offer(c Command, given time.Time) <-chan error {
	answer := make(chan error, 1)
	switch d, _ := Find(c.Name); {
	case time.Since(given) > maxAge:
		answer <- ErrStale
	case c.Validate() != nil || c.AtRest() || q.Supports(d) != nil || d.onRig != nil: // no tracker is needed for the answer
		answer <- c.apply(nil, &q.Rig)
	default:
		r := request{c, time.Now().Add(maxWait), time.AfterFunc(maxWait, func() { answer <- ErrStale }), answer}
		select {
		case q.waiting <- r:
		default:
			if r.expiry.Stop() {
				answer <- ErrTooMany
			}
		}
	}
	return answer
}

// Waiting reports whether Run has anything to do.
func (q *Queue) Waiting() bool { return len(q.waiting) > 0 }

// Run runs the commands that are waiting. Its first call chooses the set list's first song.
func (q *Queue) Run(t *tracker.Tracker) {
	if !q.begun && len(q.SetList) > 0 {
		_ = q.SetList[0].expect(t) // its reader has checked the numbers
	}
	q.begun = true
	for range len(q.waiting) {
		// After a suspend, the timer may not have had its turn yet.
		if r := <-q.waiting; time.Now().Before(r.deadline) && r.expiry.Stop() {
			r.answer <- r.apply(t, &q.Rig)
		}
	}
}
