package main

// #include "entrain.h"
import "C"

import (
	"cmp"
	"fmt"
	"math"
	"unsafe"

	"github.com/entrain/entrain/configs"
	"github.com/entrain/entrain/stream/control"
	"github.com/entrain/entrain/tracker"
)

const (
	maxSkipSeconds = 366 * 24 * 60 * 60
	// maxCommandSeconds is how far from now the tracker heeds a tap or a mark. A time beyond it is
	// probably on another clock, which the host should be told.
	maxCommandSeconds = 8
)

// An instance is an entrain_tracker.
type instance struct {
	queue
	converter
	tracker *tracker.Tracker
	rate    int
}

//export goNew
func goNew(rate, channels C.int, settingsText, why *C.char, whySize C.size_t) C.uintptr_t {
	return create(settingsText, message{why, whySize}, func(settings configs.Settings) (*instance, error) {
		t, err := tracker.New(int(rate), int(channels), settings.TrackerConfig())
		return &instance{queue{wanted: settings.Sinks.EventTypes()}, converter{channels: int(channels)}, t, int(rate)}, err
	})
}

//export goFeed
func goFeed(id C.uintptr_t, interleaved unsafe.Pointer, frames C.size_t, format C.entrain_format) C.int {
	queued := 0
	result := with(id, message{}, func(in *instance) (err error) {
		in.enqueue(func() {
			err = in.feed(interleaved, frames, format, func(samples []float32) { in.events = in.tracker.Process(in.events, samples) })
		})
		queued = len(in.events) - in.read
		return err
	})
	return cmp.Or(result, C.int(queued))
}

//export goSkip
func goSkip(id C.uintptr_t, frames C.int64_t) C.int {
	return with(id, message{}, func(in *instance) error {
		if frames < 0 || int64(frames) > maxSkipSeconds*int64(in.rate) {
			return errArgument
		}
		in.enqueue(func() { in.events = in.tracker.Skip(in.events, int64(frames)) })
		return nil
	})
}

//export goDisconnect
func goDisconnect(id C.uintptr_t) C.int {
	return with(id, message{}, func(in *instance) error {
		in.enqueue(func() { in.events = in.tracker.Disconnect(in.events) })
		return nil
	})
}

//export goNext
func goNext(id C.uintptr_t, dst *C.entrain_event, size C.size_t) C.bool {
	found := false
	with(id, message{}, func(in *instance) error {
		if dst == nil || size < leastStructSize {
			return errArgument
		}
		var event tracker.Event
		if event, found = in.dequeue(); found {
			writeStruct(dst, size, eventForC(event))
		}
		return nil
	})
	return C.bool(found)
}

//export goTimeline
func goTimeline(id C.uintptr_t, dst *C.entrain_timeline, size C.size_t) C.int {
	return with(id, message{}, func(in *instance) error {
		if dst == nil || size < leastStructSize {
			return errArgument
		}
		writeStruct(dst, size, timelineForC(in.tracker.Timeline()))
		return nil
	})
}

//export goCommand
func goCommand(id C.uintptr_t, name *C.char, value, t C.double, why *C.char, whySize C.size_t) C.int {
	return with(id, message{why, whySize}, func(in *instance) error {
		now := in.tracker.Timeline().Now
		command := control.Command{Name: C.GoString(name), At: now}
		if !math.IsNaN(float64(value)) {
			command.Value = new(float64(value))
		}
		if !math.IsNaN(float64(t)) {
			command.At = float64(t)
		}
		if math.Abs(command.At-now) >= maxCommandSeconds {
			return fmt.Errorf("t is %.3f, but must be seconds of input, less than %d from the timeline's now (%.3f)",
				command.At, maxCommandSeconds, now)
		}
		return command.Apply(in.tracker)
	})
}

//export goExpectSong
func goExpectSong(id C.uintptr_t, bpm C.double, beatsPerBar C.int, why *C.char, whySize C.size_t) C.int {
	return with(id, message{why, whySize}, func(in *instance) error { return in.tracker.ExpectSong(float64(bpm), int(beatsPerBar)) })
}
