package control

import (
	"fmt"
	"sync/atomic"
	"time"

	"golang.org/x/time/rate"

	"github.com/entrain/entrain/stream/sink/internal/hub"
)

// refusalsLogEvery keeps a flood of bad requests out of the log.
const refusalsLogEvery = 10 * time.Second

// A Remote takes commands from the network, and keeps its row of health. Any goroutine may use it.
type Remote struct {
	link     *hub.Link
	queue    Queue
	limiter  *rate.Limiter
	obeyed   atomic.Int64
	refusals rate.Sometimes
}

// NewRemote returns a remote that takes so many commands a second, and twice that in a burst.
func NewRemote(link *hub.Link, queue Queue, perSecond int) *Remote {
	link.Describe("no commands yet")
	return &Remote{
		link: link, queue: queue, limiter: rate.NewLimiter(rate.Limit(perSecond), 2*perSecond),
		refusals: rate.Sometimes{Interval: refusalsLogEvery},
	}
}

// Obey queues a command, whose value may be nil. The caller hands any error to Refuse.
func (r *Remote) Obey(name string, value *float64) error {
	command := Command{Name: name, Value: value, At: r.link.View().InputTime(time.Now())}
	if err := command.Validate(); err != nil || command.atRest() {
		return err
	}
	if !r.limiter.Allow() {
		return ErrTooMany
	}
	if err := r.queue.Offer(command); err != nil {
		return err
	}
	r.link.Describe(fmt.Sprintf("%d obeyed, last: %s", r.obeyed.Add(1), name))
	return nil
}

// Refuse counts a request that was not obeyed, and now and then logs why.
func (r *Remote) Refuse(from string, why error) {
	r.link.Drop()
	r.refusals.Do(func() { r.link.Log().Warn().Str("from", from).Msgf("a remote's message was dropped: %v", why) })
}
