package ableton

import (
	"cmp"
	"math"
	"time"

	"github.com/entrain/entrain/stream/sink/internal/hub"
)

const (
	// settlingBeats is the time constant with which a phase error is taken up. Fewer would pass the
	// tracker's small corrections on as a wobble of the tempo.
	settlingBeats = 1
	// maxTrim is the most that the session's tempo differs from ours, as a share.
	maxTrim = 0.02
	// movedBeats is the error beyond which the bar has moved. Trimming would take over six beats.
	movedBeats = 0.125
	// lockedBeats is the error that is not worth a jump even on locking.
	lockedBeats = 0.01
	// leastTempoChange, in BPM, keeps a steady tempo from being broadcast again and again.
	leastTempoChange = 0.01
	// otherTempo is the share by which the peers' own tempo must differ from ours to be worth a warning.
	otherTempo = 0.005
	// movedFor is the beats for which a large error must last. The tracker may move the beat and then the
	// count, and the peers should skip only once.
	movedFor = 1
)

// A correction is what is to be done to the session.
type correction struct {
	bpm   float64 // or 0 to leave it
	force bool    // jump to phase
	phase float64

	overrides bool // the peers had chosen another tempo
}

// steering is a phase-locked loop that keeps a session on our bar. A jump makes every peer's playback
// skip, so errors are taken up by the tempo unless they are large and last.
type steering struct {
	bpm      float64 // ours, or 0 while there is no beat
	quantum  float64
	peers    int
	offSince time.Time // when the error grew large, or zero
	setBPM   float64   // the last tempo that the session was given
}

// quantumOf returns the beats over which phases are compared: a bar, or one beat while that is unknown.
func quantumOf(view hub.View) float64 {
	if view.Timeline.BeatInBar == 0 {
		return 1
	}
	return float64(max(1, view.Timeline.BeatsPerBar))
}

// correct takes the session with its phase in quantumOf(view). Without a beat, the session is left at
// our last tempo, for others to change.
func (s *steering) correct(now session, view hub.View, lead time.Duration) correction {
	setByPeer := now.peers > 0 && math.Abs(now.bpm-s.setBPM) >= leastTempoChange
	c := s.steer(now, view, lead)
	c.overrides = setByPeer && view.Beating() && math.Abs(now.bpm/s.bpm-1) > otherTempo
	s.setBPM = cmp.Or(c.bpm, s.setBPM)
	return c
}

func (s *steering) steer(now session, view hub.View, lead time.Duration) correction {
	before := *s
	if !view.Beating() {
		*s = steering{setBPM: s.setBPM}
		return correction{bpm: before.bpm}
	}
	s.bpm, s.quantum, s.peers = view.Timeline.BPM(), quantumOf(view), now.peers
	beat := view.BeatAt(now.at.Add(lead))
	phase := beat - math.Floor(beat) + float64(max(0, view.BeatInBar(beat)-1))
	behind := math.Remainder(phase-now.phase, s.quantum)

	moved := math.Abs(behind) > movedBeats
	if !moved {
		s.offSince = time.Time{}
	} else if s.offSince.IsZero() {
		s.offSince = now.at
	}
	locking := before.bpm == 0 && math.Abs(behind) > lockedBeats
	barFound := before.quantum == 1 && s.quantum > 1
	joined := now.peers > before.peers // which may have brought an older session's phase
	lasted := now.at.Sub(s.offSince).Seconds() >= movedFor*view.Timeline.Period
	if locking || moved && (barFound || joined || lasted) {
		s.offSince = time.Time{}
		return correction{bpm: s.bpm, force: true, phase: phase}
	}

	// Whole beats of error are a matter of counting, which no tempo should chase.
	trim := max(-maxTrim, min(maxTrim, math.Remainder(behind, 1)/settlingBeats))
	if bpm := s.bpm * (1 + trim); math.Abs(bpm-now.bpm) >= leastTempoChange {
		return correction{bpm: bpm}
	}
	return correction{}
}
