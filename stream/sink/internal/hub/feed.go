package hub

import (
	"time"

	"github.com/entrain/entrain/tracker"
)

func anyMessage(Message) bool { return true }

// isObserved reports whether a message tells of what has already sounded, and not of a prediction.
func isObserved(m Message) bool {
	return m.Type == tracker.OnsetEvent || m.Type == tracker.SectionEvent || m.Type == tracker.LevelsEvent
}

// feed sends the queued messages in order, each beat at its moment, until the hub closes.
func (l *Link) feed() {
	defer l.sink.Close()
	for {
		m, ok := l.next()
		if !ok {
			return
		}
		if m.Type != tracker.BeatEvent {
			l.send(m, m.Time)
		} else if due := m.Time.Add(-l.lead); l.waitUntil(due) {
			l.send(m, due)
		}
	}
}

func (l *Link) send(m Message, due time.Time) {
	if m.Perishable() && !l.keepsLate && time.Since(due) > l.View().latency+StaleAfter {
		l.Drop()
		return
	}
	l.sink.Send(m)
}

// next waits for a message. It reports false once the hub has closed and none is left.
func (l *Link) next() (Message, bool) {
	for {
		if m, ok := l.queue.pop(anyMessage); ok {
			return m, true
		}
		select {
		case <-l.queue.filled:
		case <-l.hub.closing:
			return l.queue.pop(anyMessage)
		}
	}
}

// waitUntil reports false if the hub closes while the time is still far off. Onsets, sections and
// levels pass meanwhile, since another sink's long lead can make a beat wait here until they are stale.
func (l *Link) waitUntil(due time.Time) bool {
	if time.Until(due) <= 0 {
		return true
	}
	timer := time.NewTimer(time.Until(due))
	defer timer.Stop()
	for {
		if m, ok := l.queue.pop(isObserved); ok {
			l.send(m, m.Time)
			continue
		}
		select {
		case <-l.queue.filled:
		case <-timer.C:
			return true
		case <-l.hub.closing:
			if due.Sub(l.View().taken) > drainLimit {
				return false
			}
			<-timer.C
			return true
		}
	}
}
