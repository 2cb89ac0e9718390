// Libentrain is the tracker as a C library, which scripts/build-library builds and
// bindings/c/entrain.h documents. A call goes from entrain.c through exports.go to an instance.
package main

import (
	"slices"
	"sync"

	"github.com/entrain/entrain/configs"
	"github.com/entrain/entrain/tracker"
)

func main() {}

// maxUnread bounds the queue of a host that reads only the timeline.
const maxUnread = 1 << 16

// An instance is a tracker with the events that its host has yet to read.
type instance struct {
	mutex          sync.Mutex
	tracker        *tracker.Tracker
	rate, channels int
	wanted         []tracker.EventType
	events         []tracker.Event
	read           int // how many of events the host has taken
	converted      [1024]float32
}

func newInstance(rate, channels int, settingsText string) (*instance, error) {
	settings, err := configs.Parse(settingsText)
	if err != nil {
		return nil, err
	}
	if err := settings.Validate(); err != nil {
		return nil, err
	}
	wanted, err := eventTypes(settings.Sinks.Events)
	if err != nil {
		return nil, err
	}
	config := settings.Tracker
	config.Lead = settings.Lead
	config.Sections = slices.Contains(wanted, tracker.SectionEvent)
	config.Levels = slices.Contains(wanted, tracker.LevelsEvent)
	t, err := tracker.New(rate, channels, config)
	if err != nil {
		return nil, err
	}
	return &instance{tracker: t, rate: rate, channels: channels, wanted: wanted}, nil
}

func eventTypes(names []string) (types []tracker.EventType, err error) {
	if len(names) == 0 {
		return []tracker.EventType{tracker.BeatEvent, tracker.TempoEvent, tracker.StateEvent}, nil
	}
	types = make([]tracker.EventType, len(names))
	for i, name := range names {
		if types[i], err = tracker.ParseEventType(name); err != nil {
			return nil, err
		}
	}
	return types, nil
}

func (in *instance) process(samples []float32) {
	in.enqueue(func(dst []tracker.Event) []tracker.Event { return in.tracker.Process(dst, samples) })
}

func processScaled[S float64 | int16 | int32](in *instance, samples []S, scale float32) {
	in.enqueue(func(dst []tracker.Event) []tracker.Event {
		for part := range slices.Chunk(samples, len(in.converted)) {
			converted := in.converted[:len(part)]
			for i, sample := range part {
				converted[i] = scale * float32(sample)
			}
			dst = in.tracker.Process(dst, converted)
		}
		return dst
	})
}

// enqueue keeps the wanted events of those that produce appends.
func (in *instance) enqueue(produce func(dst []tracker.Event) []tracker.Event) {
	in.read = max(in.read, len(in.events)-maxUnread)
	if 2*in.read >= len(in.events) { // not sooner, so that each event is moved about once
		in.events, in.read = slices.Delete(in.events, 0, in.read), 0
	}
	start := len(in.events)
	in.events = produce(in.events)
	kept := slices.DeleteFunc(in.events[start:], func(e tracker.Event) bool { return !slices.Contains(in.wanted, e.Type) })
	in.events = in.events[:start+len(kept)]
}

func (in *instance) dequeue() (tracker.Event, bool) {
	if in.read == len(in.events) {
		return tracker.Event{}, false
	}
	in.read++
	return in.events[in.read-1], true
}

// A registry numbers the instances, since C may hold no Go pointer. Unlike with cgo.Handle, a number
// that is not in use can be looked up without a panic.
type registry struct {
	mutex     sync.RWMutex
	instances map[uintptr]*instance
	last      uintptr
}

var instances = registry{instances: map[uintptr]*instance{}}

func (r *registry) add(in *instance) uintptr {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	r.last++
	r.instances[r.last] = in
	return r.last
}

func (r *registry) find(id uintptr) *instance {
	r.mutex.RLock()
	defer r.mutex.RUnlock()
	return r.instances[id]
}

func (r *registry) remove(id uintptr) {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	delete(r.instances, id)
}
