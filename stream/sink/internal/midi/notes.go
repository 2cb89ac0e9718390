package midi

import (
	"math"
	"time"

	"github.com/entrain/entrain/stream/sink/internal/hub"
	"github.com/entrain/entrain/tracker"
)

const (
	noteOff byte = 0x80
	noteOn  byte = 0x90

	downbeatVelocity = 127
	beatVelocity     = 90
	// noteBeats is a note's length: a sixteenth in 4/4.
	noteBeats = 0.25
	// closestNotes is how many beats apart two notes must be. Any nearer, after a jump, would be a stutter.
	closestNotes = 0.45
	// lateNote is how late a note may be and still be played.
	lateNote = 40 * time.Millisecond
)

// A Note is played on each beat, or for a section.
type Note struct {
	Number  byte // 0 to 127
	Channel byte // 0 to 15
}

// notes plays a note on each beat of the timeline. Unlike the clock, it follows a jump at once.
type notes struct {
	note  *Note // nil for none
	onAt  time.Time
	offAt time.Time // zero unless a note is sounding
}

// step appends the messages that are due now. It returns when the next is due, or zero for never.
func (n *notes) step(dst []byte, now time.Time, view hub.View) ([]byte, time.Time) {
	if now.Before(n.offAt) {
		return dst, n.offAt
	}
	if dst = n.release(dst); n.note == nil || !view.Beating() {
		return dst, time.Time{}
	}
	beats := func(count float64) time.Duration {
		return time.Duration(count * view.Timeline.Period * float64(time.Second))
	}
	beat := math.Ceil(view.BeatAt(latest(now.Add(-lateNote), n.onAt.Add(beats(closestNotes)))))
	if due := view.WallTime(view.Timeline.TimeOf(beat)); now.Before(due) {
		return dst, due
	}
	velocity := byte(beatVelocity)
	if view.BeatInBar(beat) == 1 {
		velocity = downbeatVelocity
	}
	n.onAt, n.offAt = now, now.Add(beats(noteBeats))
	return append(dst, noteOn|n.note.Channel, n.note.Number, velocity), n.offAt
}

// release ends the note that is sounding, if one is.
func (n *notes) release(dst []byte) []byte {
	if n.offAt.IsZero() {
		return dst
	}
	n.offAt = time.Time{}
	return append(dst, noteOff|n.note.Channel, n.note.Number, 0)
}

// sectionNotes holds a note down for each section that has one.
type sectionNotes struct {
	notes map[tracker.Section]Note
	held  tracker.Section
}

// hold appends the messages that leave one section's note sounding, and no other's.
func (s *sectionNotes) hold(dst []byte, section tracker.Section) []byte {
	if section == s.held {
		return dst
	}
	if note, named := s.notes[s.held]; named {
		dst = append(dst, noteOff|note.Channel, note.Number, 0)
	}
	if note, named := s.notes[section]; named {
		dst = append(dst, noteOn|note.Channel, note.Number, downbeatVelocity)
	}
	s.held = section
	return dst
}
