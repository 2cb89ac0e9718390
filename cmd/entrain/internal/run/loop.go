// Package run is the loop that listen, track and demo share: a block from the source, through the
// tracker, to the outputs.
package run

import (
	"github.com/entrain/entrain/stream"
	"github.com/entrain/entrain/tracker"
)

// roomForEvents is more than the longest block gives, so that the slice never grows.
const roomForEvents = 512

// Outputs is where events go.
type Outputs interface {
	Publish(events []tracker.Event, now stream.Snapshot) error
}

// An Observer is given each block once the tracker has heard it, with the events that came of it.
// It may keep neither, and on a live input it must not block.
type Observer func(block stream.Block, events []tracker.Event)

// A Loop joins a source to the outputs. Once running, it allocates nothing.
type Loop struct {
	Source    stream.Source
	Tracker   *tracker.Tracker
	Outputs   Outputs
	Control   func() // if set, it may work the tracker's hands before each block
	Observers []Observer

	events []tracker.Event
}

// Run returns when the source ends, or when it or an output fails.
func (l *Loop) Run() error {
	l.events = make([]tracker.Event, 0, roomForEvents)
	return stream.Each(l.Source, l.step)
}

func (l *Loop) step(block stream.Block) error {
	if l.Control != nil {
		l.Control()
	}
	l.events = l.events[:0]
	if block.Disconnected {
		l.events = l.Tracker.Disconnect(l.events)
	}
	if block.Lost > 0 {
		l.events = l.Tracker.Skip(l.events, block.Lost)
	}
	l.events = l.Tracker.Process(l.events, block.Samples)

	now := stream.Snapshot{Timeline: l.Tracker.Timeline(), Heard: block.Heard}
	if !block.Heard.IsZero() { // only the monitors want it, and they only run live
		now.Peak = peak(block.Samples)
	}
	err := l.Outputs.Publish(l.events, now)
	for _, observe := range l.Observers {
		observe(block, l.events)
	}
	return err
}

// peak passes over NaN.
func peak(samples []float32) float64 {
	var largest float32
	for _, x := range samples {
		if x > largest {
			largest = x
		} else if -x > largest {
			largest = -x
		}
	}
	return float64(largest)
}
