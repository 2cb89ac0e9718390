package os2l

import "github.com/entrain/entrain/tracker"

// A position counts beats as OS2L does: from 0, with a multiple of the bar's length on its first
// beat. When the bar moves it jumps ahead, never back.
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
	bar := int64(beat.BeatsPerBar)
	jump := (int64(beat.BeatInBar-1) - p.pos%bar + bar) % bar
	p.pos += jump
	p.offset += jump
	return jump != 0
}
