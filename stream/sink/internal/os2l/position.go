package os2l

import (
	"github.com/entrain/entrain/stream/sink/internal/hub"
	"github.com/entrain/entrain/tracker"
)

// A position counts beats as OS2L does: from 0, with a multiple of the bar's length on a bar's first
// beat, and of the phrase's length on a phrase's. When either moves it jumps ahead, never back.
type position struct {
	pos    int64
	offset int64 // the jumps so far
}

// advance moves to a beat, and reports whether that took a jump.
func (p *position) advance(beat tracker.Event) (jumped bool) {
	p.pos = beat.N - 1 + p.offset
	if beat.BeatInBar == 0 || beat.BeatsPerBar == 0 {
		return false
	}
	place, cycle := int64(beat.BeatInBar-1), int64(beat.BeatsPerBar)
	if beat.BarInPhrase > 0 {
		place += int64(beat.BarInPhrase-1) * cycle
		cycle *= hub.BarsPerPhrase
	}
	jump := (place - p.pos%cycle + cycle) % cycle
	p.pos += jump
	p.offset += jump
	return jump != 0
}
