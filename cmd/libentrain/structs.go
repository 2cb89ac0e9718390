package main

// #include "entrain.h"
import "C"

import (
	"unsafe"

	"github.com/entrain/entrain/tracker"
)

// leastStructSize refuses the size of a pointer, which is the usual slip for that of its struct.
const leastStructSize = 16

// writeStruct fills a struct of the host's, which another release's header may have made shorter
// or longer. Fields that this release lacks become 0.
func writeStruct[T any](dst *T, size C.size_t, value T) {
	to := unsafe.Slice((*byte)(unsafe.Pointer(dst)), uintptr(size))
	clear(to[copy(to, unsafe.Slice((*byte)(unsafe.Pointer(&value)), unsafe.Sizeof(value))):])
}

// The header's enumerations have the values of the tracker's, and both are frozen.

func eventForC(e tracker.Event) C.entrain_event {
	return C.entrain_event{
		_type: C.entrain_event_type(e.Type), t: C.double(e.T),
		bpm: C.double(e.BPM), confidence: C.double(e.Confidence),
		n: C.int64_t(e.N), kappa: C.double(e.Kappa), changed: C.bool(e.Changed),
		beat_in_bar: C.int(e.BeatInBar), beats_per_bar: C.int(e.BeatsPerBar), bar_in_phrase: C.int(e.BarInPhrase),
		state: C.entrain_state(e.State), section: C.entrain_section(e.Section), strength: C.double(e.Strength),
		bass: C.double(e.Levels.Bass), mid: C.double(e.Levels.Mid), high: C.double(e.Levels.High),
	}
}

func timelineForC(l tracker.Timeline) C.entrain_timeline {
	if !l.State.Beating() { // a disconnected tracker still has its last period
		l.Period = 0
	}
	o := l.Overrides
	return C.entrain_timeline{
		now: C.double(l.Now), state: C.entrain_state(l.State),
		next_n: C.int64_t(l.NextN), next_t: C.double(l.NextT), period: C.double(l.Period), bpm: C.double(l.BPM()),
		confidence: C.double(l.Confidence), kappa: C.double(l.Kappa),
		beat_in_bar: C.int(l.BeatInBar), beats_per_bar: C.int(l.BeatsPerBar), bar_in_phrase: C.int(l.BarInPhrase),
		section: C.entrain_section(l.Section), novelty: C.double(l.Novelty),
		bass: C.double(l.Levels.Bass), mid: C.double(l.Levels.Mid), high: C.double(l.Levels.High),
		tempo_factor: C.double(o.TempoFactor), nudge: C.double(o.Nudge),
		held: C.bool(l.Held), tapped: C.bool(o.Tapped), bar_marked: C.bool(o.BarMarked), phrase_marked: C.bool(o.PhraseMarked),
		manual: C.bool(l.Manual),
	}
}
