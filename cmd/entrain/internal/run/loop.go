// Package run is the loop that listen, track and demo share: a block from the source, through the
// tracker, to the outputs.
package run

import (
	"cmp"
	"slices"
	"time"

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
	Source      stream.Source
	Tracker     *tracker.Tracker
	Outputs     Outputs
	Control     func()                                              // if set, it may apply the user's overrides before each block
	HasCommands func() bool                                         // if set, it reports whether Control has any to apply
	Describe    func() (stream.InputHealth, stream.RecordingHealth) // if set, it is asked for each snapshot
	Observers   []Observer

	events []tracker.Event
	free   freeRun
	away   bool // the input is disconnected
}

// Run returns when the source ends, or when it or an output fails.
func (l *Loop) Run() error {
	l.events = make([]tracker.Event, 0, roomForEvents)
	err := stream.Each(l.Source, l.step)
	return cmp.Or(err, l.finish())
}

// finish sends what a disconnection would, apart from the state, so that no light is left on.
func (l *Loop) finish() error {
	now := l.snapshot()
	now.Timeline.Section, now.Timeline.Levels = tracker.NoSection, tracker.Levels{}
	last := slices.DeleteFunc(l.Tracker.Disconnect(l.events[:0]), func(e tracker.Event) bool {
		return e.Type == tracker.StateEvent || e.Type == tracker.LevelsEvent && now.Heard.IsZero()
	})
	if len(last) == 0 {
		return nil
	}
	return l.Outputs.Publish(last, now)
}

func (l *Loop) snapshot() stream.Snapshot {
	now := stream.Snapshot{Timeline: l.Tracker.Timeline(), Heard: l.free.trackerHeard(l.Source.Format())}
	if l.Describe != nil {
		now.Input, now.Recording = l.Describe()
	}
	return now
}

func (l *Loop) step(block stream.Block) error {
	l.events = l.events[:0]
	format, idle := l.Source.Format(), isIdle(block)
	if idle && l.away && l.HasCommands != nil && l.HasCommands() {
		// The tracker's clock waits for a pipe that is away, but a command is for the present.
		l.coast(l.free.owed(format, time.Now()))
	}
	if l.Control != nil {
		l.Control()
	}
	line := l.Tracker.Timeline()
	var fresh stream.Block
	if !idle {
		block, fresh = l.free.account(format, block)
	}
	if l.away = l.away || block.Disconnected; l.away && !line.Manual {
		l.events = l.Tracker.Disconnect(l.events)
	}
	switch {
	case line.Manual && len(block.Samples) == 0:
		l.coast(fresh.Lost + l.free.owed(format, time.Now()))
	case fresh.Lost > 0:
		l.events = l.Tracker.Skip(l.events, fresh.Lost)
	case idle && !l.away && len(l.events) == 0:
		return nil
	}
	l.away = l.away && len(block.Samples) == 0
	l.events = l.Tracker.Process(l.events, fresh.Samples)

	now := l.snapshot()
	if !now.Heard.IsZero() { // only the monitors want it, and they only run live
		now.Peak = peak(block.Samples)
	}
	err := l.Outputs.Publish(l.events, now)
	for _, observe := range l.Observers {
		observe(block, l.events)
	}
	return err
}

// coast moves a manual beat on over some frames of silence. Only the last second goes step by step:
// beats from before that, as after a suspend, would be too late to send.
func (l *Loop) coast(frames int64) {
	format := l.Source.Format()
	if stale := frames - int64(format.Rate); stale > 0 {
		l.events, frames = l.Tracker.Skip(l.events, stale), frames-stale
	}
	for step := format.Frames(silenceStep); frames > 0; frames -= step {
		l.events = l.Tracker.Skip(l.events, min(step, frames))
	}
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
