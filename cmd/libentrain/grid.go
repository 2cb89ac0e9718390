package main

// #include <stdlib.h>
// #include "entrain.h"
import "C"

import (
	"unsafe"

	"github.com/entrain/entrain/configs"
	"github.com/entrain/entrain/tracker/grid"
)

// An analyzer is an entrain_analyzer.
type analyzer struct {
	*grid.Analyzer
	converter
}

//export goNewAnalyzer
func goNewAnalyzer(rate, channels C.int, settingsText, why *C.char, whySize C.size_t) C.uintptr_t {
	return create(settingsText, message{why, whySize}, func(settings configs.Settings) (*analyzer, error) {
		a, err := grid.NewAnalyzer(int(rate), int(channels), settings.Tracker)
		return &analyzer{a, converter{channels: int(channels)}}, err
	})
}

//export goFeedAnalyzer
func goFeedAnalyzer(id C.uintptr_t, interleaved unsafe.Pointer, frames C.size_t, format C.entrain_format) C.int {
	return with(id, message{}, func(a *analyzer) error { return a.feed(interleaved, frames, format, a.Process) })
}

//export goGrid
func goGrid(id C.uintptr_t, why *C.char, whySize C.size_t) (result *C.entrain_grid) {
	with(id, message{why, whySize}, func(a *analyzer) error {
		g, err := a.Grid()
		if err == nil {
			result = gridForC(g)
		}
		return err
	})
	return result
}

// gridForC returns a copy in C's memory, for entrain_grid_free.
func gridForC(g grid.Grid) *C.entrain_grid {
	result := (*C.entrain_grid)(C.malloc(C.sizeof_entrain_grid))
	// The garbage collector may look at the pointers that an assignment replaces.
	clear(unsafe.Slice((*byte)(unsafe.Pointer(result)), C.sizeof_entrain_grid))
	*result = C.entrain_grid{
		bpm: C.double(g.BPM), constant: C.bool(g.Constant), confidence: C.double(g.Confidence), seconds: C.double(g.Seconds),
		beat_count:      C.size_t(len(g.Beats)),
		beats:           arrayForC(g.Beats, func(b grid.Beat) C.double { return C.double(b.T) }),
		beat_bpm:        arrayForC(g.Beats, func(b grid.Beat) C.double { return C.double(b.BPM) }),
		beat_confidence: arrayForC(g.Beats, func(b grid.Beat) C.double { return C.double(b.Confidence) }),
		beat_in_bar:     arrayForC(g.Beats, func(b grid.Beat) C.int { return C.int(b.BeatInBar) }),
		beats_per_bar:   arrayForC(g.Beats, func(b grid.Beat) C.int { return C.int(b.BeatsPerBar) }),
		stretch_count:   C.size_t(len(g.Stretches)),
		stretches:       arrayForC(g.Stretches, stretchForC),
	}
	return result
}

func stretchForC(s grid.Stretch) C.entrain_stretch {
	return C.entrain_stretch{
		start: C.double(s.Start), end: C.double(s.End), first_beat: C.size_t(s.FirstBeat), beat_count: C.size_t(s.Beats),
		bpm: C.double(s.BPM), constant: C.bool(s.Constant),
	}
}

func arrayForC[From, To any](values []From, convert func(From) To) *To {
	var first *To
	first = (*To)(C.malloc(C.size_t(len(values)) * C.size_t(unsafe.Sizeof(*first))))
	array := unsafe.Slice(first, len(values))
	for i, value := range values {
		array[i] = convert(value)
	}
	return first
}
