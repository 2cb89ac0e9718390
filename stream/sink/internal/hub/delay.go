package hub

import (
	"context"
	"time"

	"github.com/entrain/entrain/stream"
	"github.com/entrain/entrain/tracker"
)

const (
	roomPerSecond = 1000                  // enough for a snapshot every 2 ms, and as many events
	drainMargin   = 50 * time.Millisecond // for the last of them to be handed on
)

// A delayLine holds back events and snapshots alike, so that all sinks share one present: the speakers'.
type delayLine struct {
	delay             time.Duration
	held              chan delayed
	stopping, stopped chan struct{}
}

type delayed struct {
	due      time.Time
	snapshot stream.Snapshot
	event    tracker.Event // zero for none
}

// Delay has all that is published reach the sinks so much later, with its wall times moved to match. It
// comes before the first Publish.
func (h *Hub) Delay(delay time.Duration) {
	if delay > 0 {
		h.delayed = &delayLine{
			delay: delay, held: make(chan delayed, int((delay.Seconds()+1)*roomPerSecond)),
			stopping: make(chan struct{}), stopped: make(chan struct{}),
		}
		go h.delayed.release(h)
	}
}

// Drain waits until all that was published has reached the sinks, or ctx ends.
func (h *Hub) Drain(ctx context.Context) {
	if h.delayed != nil {
		select {
		case <-time.After(h.delayed.delay + drainMargin):
		case <-ctx.Done():
		}
	}
}

// hold never blocks. In a burst it leaves out snapshots, so that there is room for events.
func (d *delayLine) hold(events []tracker.Event, now stream.Snapshot) {
	if !now.Heard.IsZero() {
		now.Heard = now.Heard.Add(d.delay)
	}
	item := delayed{due: time.Now().Add(d.delay), snapshot: now}
	if len(events) == 0 && len(d.held) < cap(d.held)/2 {
		d.held <- item
	}
	for _, item.event = range events {
		if len(d.held) < cap(d.held) {
			d.held <- item
		}
	}
}

func (d *delayLine) release(h *Hub) {
	defer close(d.stopped)
	defer h.endLooks()
	for timer := time.NewTimer(0); ; {
		var item delayed
		select {
		case item = <-d.held:
		case <-d.stopping:
			return
		}
		timer.Reset(time.Until(item.due))
		select {
		case <-timer.C:
		case <-d.stopping:
			return
		}
		if item.event.Type == 0 {
			h.deliver(nil, item.snapshot)
		} else {
			h.deliver([]tracker.Event{item.event}, item.snapshot)
		}
	}
}

// endLooks ends a break and the levels in a run that is cut short, since their own ends are still held back.
func (h *Hub) endLooks() {
	now, ends := h.view.Snapshot, []tracker.Event{}
	if now.Timeline.Section == tracker.Break {
		ends = append(ends, tracker.Event{Type: tracker.SectionEvent, T: now.Timeline.Now, Section: tracker.Resume})
	}
	if now.Timeline.Levels != (tracker.Levels{}) {
		ends = append(ends, tracker.Event{Type: tracker.LevelsEvent, T: now.Timeline.Now})
	}
	now.Timeline.Section, now.Timeline.Levels = tracker.NoSection, tracker.Levels{}
	h.deliver(ends, now)
}

func (d *delayLine) stop() {
	if d != nil {
		close(d.stopping)
		<-d.stopped
	}
}
