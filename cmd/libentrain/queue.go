package main

import (
	"slices"

	"github.com/entrain/entrain/tracker"
)

// maxUnread bounds the queue of a host that reads only the timeline.
const maxUnread = 1 << 16

// A queue holds the events that the host wants and has yet to read.
type queue struct {
	wanted []tracker.EventType
	events []tracker.Event
	read   int // how many of events the host has taken
}

// enqueue keeps the wanted events of those that produce appends to q.events.
func (q *queue) enqueue(produce func()) {
	q.read = max(q.read, len(q.events)-maxUnread)
	if 2*q.read >= len(q.events) { // not sooner, so that each event is moved about once
		q.events, q.read = slices.Delete(q.events, 0, q.read), 0
	}
	start := len(q.events)
	produce()
	kept := slices.DeleteFunc(q.events[start:], func(e tracker.Event) bool { return !slices.Contains(q.wanted, e.Type) })
	q.events = q.events[:start+len(kept)]
}

func (q *queue) dequeue() (tracker.Event, bool) {
	if q.read == len(q.events) {
		return tracker.Event{}, false
	}
	q.read++
	return q.events[q.read-1], true
}
