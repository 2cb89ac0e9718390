package hub

import (
	"fmt"
	"sync/atomic"
	"time"

	"golang.org/x/time/rate"

	"github.com/entrain/entrain/stream/control"
)

// refusalsLogEvery keeps a flood of bad requests out of the log.
const refusalsLogEvery = 10 * time.Second

// Rig returns what commands act on besides the tracker.
func (l *Link) Rig() *control.Rig { return &l.hub.Commands.Rig }

// Offer queues a command that was given at some wall time, as control.Queue's Offer does. The value may be nil.
func (l *Link) Offer(name string, value *float64, given time.Time) <-chan error {
	return l.hub.Commands.Offer(control.Command{Name: name, Value: value, At: l.View().InputTime(given)}, given)
}

// A Remote takes commands from outside the program, and keeps its row of health. Any goroutine may use it.
type Remote struct {
	link     *Link
	limiter  *rate.Limiter
	obeyed   atomic.Int64
	refusals rate.Sometimes
}

// NewRemote returns a remote that takes so many commands a second, and twice that in a burst.
func NewRemote(link *Link, perSecond int) *Remote {
	link.Describe("no commands yet")
	return &Remote{link: link, limiter: rate.NewLimiter(rate.Limit(perSecond), 2*perSecond), refusals: rate.Sometimes{Interval: refusalsLogEvery}}
}

// Offer is Link's, within the limit on the rate. The answer goes to done, perhaps on another goroutine.
// A button's release gets nil, and is not counted.
func (r *Remote) Offer(name string, value *float64, given time.Time, done func(error)) {
	command := control.Command{Name: name, Value: value}
	err := command.Validate()
	if err == nil && !command.AtRest() && !r.limiter.Allow() {
		err = control.ErrTooMany
	}
	if err != nil || command.AtRest() {
		done(err)
		return
	}
	answer := r.link.Offer(name, value, given)
	go func() {
		if err := <-answer; err != nil {
			r.link.Describe(fmt.Sprintf("%d obeyed, but not %s: %v", r.obeyed.Load(), name, err))
			done(err)
			return
		}
		r.link.Describe(fmt.Sprintf("%d obeyed, last: %s", r.obeyed.Add(1), name))
		done(nil)
	}()
}

// Obey is Offer for a caller that can wait up to a second for the answer.
func (r *Remote) Obey(name string, value *float64, given time.Time) error {
	answer := make(chan error, 1)
	r.Offer(name, value, given, func(err error) { answer <- err })
	return <-answer
}

// Refuse counts a request that was not obeyed, and now and then logs why.
func (r *Remote) Refuse(from string, why error) {
	r.link.Drop()
	r.refusals.Do(func() { r.link.Log().Warn().Str("from", from).Msgf("a remote's message was dropped: %v", why) })
}
