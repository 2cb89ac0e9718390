//go:build wasip1

package main

import (
	"time"

	"github.com/entrain/entrain/stream/control"
	"github.com/entrain/entrain/tracker"
)

var (
	current *tracker.Tracker
	events  []tracker.Event
)

// startTracker gives what is wrong with the settings, if anything is.
//
//go:wasmexport startTracker
func startTracker(rate, channels, leadSeconds float64, sections, levels bool) int32 {
	config.Lead, config.Sections, config.Levels = time.Duration(leadSeconds*float64(time.Second)), sections, levels
	var err error
	current, err = tracker.New(int(rate), int(channels), config)
	return giveProblem(err)
}

// give leaves events as a JSON array, or no text if there are none.
func give(heard []tracker.Event) int32 {
	events, text = heard, appendEvents(text[:0], heard)
	return int32(len(text))
}

//go:wasmexport process
func process(length int32) int32 { return give(current.Process(events[:0], samples[:length])) }

//go:wasmexport skip
func skip(frames float64) int32 { return give(current.Skip(events[:0], int64(frames))) }

//go:wasmexport disconnect
func disconnect() int32 { return give(current.Disconnect(events[:0])) }

//go:wasmexport timeline
func timeline() int32 {
	text = appendTimeline(text[:0], current.Timeline())
	return int32(len(text))
}

// command takes the command's name as text, and gives why it had no effect.
//
//go:wasmexport command
func command(hasValue bool, value, at float64) int32 {
	given := control.Command{Name: string(text), At: at}
	if hasValue {
		given.Value = &value
	}
	return giveProblem(given.Apply(current))
}

//go:wasmexport expectSong
func expectSong(bpm, beatsPerBar float64) int32 {
	return giveProblem(current.ExpectSong(bpm, int(beatsPerBar)))
}
