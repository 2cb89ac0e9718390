package osc

import (
	"math"
	"time"

	"github.com/entrain/entrain/stream/sink/internal/hub"
	"github.com/entrain/entrain/tracker"
)

const (
	resolumeTempo  = "/composition/tempocontroller/tempo"
	resolumeResync = "/composition/tempocontroller/resync"
	// resyncPress is how long the resync button is held, as in Bitfocus Companion's module for Resolume.
	resyncPress = 50 * time.Millisecond

	// Resolume takes its tempo as a share of this range.
	resolumeMinBPM = 20
	resolumeMaxBPM = 500

	// maxDriftBeats is how far Resolume's bar may lie from ours before it counts as moved. Less is not
	// worth rewinding the clips for.
	maxDriftBeats = 0.15
	// barPatience is how many beats the first resync waits for the bar to be found, before it goes without.
	barPatience = 8
)

// A resolume keeps Resolume's own clock on ours. That runs free, so it gets the exact tempo with every
// beat. A resync rewinds every synced clip, so one is sent only for each recount, for drift, and when the
// interval is up. A recount of the bar gets it on the next bar, and one of the phrase alone on the next phrase.
type resolume struct {
	resyncPhrases int // the interval, or 0 for none

	synced   bool
	position float64       // Resolume's beats since the resync, by the tempi that it was sent
	phrases  int           // that have begun since the resync
	last     tracker.Event // the beat before, or zero
	beats    int           // since locking

	recounted    bool // the bar or the beat has jumped since the last first beat
	ignorePhrase bool // the recount that put Resolume out of phrase has had its resync
}

// follow returns the packets for a message, and whether to resync now. A phrase that the user has
// marked is always followed.
func (r *resolume) follow(m hub.Message, phraseMarked bool) (packets []packet, resync bool) {
	if m.Type == tracker.StateEvent && !m.State.Beating() {
		r.forget()
	}
	if m.Type != tracker.BeatEvent && m.Type != tracker.TempoEvent {
		return nil, false
	}
	share := (m.BPM - resolumeMinBPM) / (resolumeMaxBPM - resolumeMinBPM)
	r.ignorePhrase = r.ignorePhrase && !phraseMarked
	return []packet{newPacket(resolumeTempo, "f").float(share)}, m.Type == tracker.BeatEvent && r.advance(m.Event)
}

// forget has the next bar resynced, as on locking.
func (r *resolume) forget() { *r = resolume{resyncPhrases: r.resyncPhrases} }

// advance moves to a beat, and reports whether to resync on it.
func (r *resolume) advance(beat tracker.Event) bool {
	r.position += (beat.T - r.last.T) * r.last.BPM / 60
	r.beats++
	r.noteRecount(beat)
	r.last = beat
	if beat.BeatInBar == 1 && beat.BarInPhrase == 1 {
		r.phrases++
	}
	due := r.resyncDue(beat)
	if due {
		r.ignorePhrase = r.synced && r.recounted
		r.synced, r.position, r.phrases = true, 0, 0
	}
	r.recounted = r.recounted && beat.BeatInBar != 1
	return due
}

// noteRecount compares a beat's count with the one that follows from the last beat's.
func (r *resolume) noteRecount(beat tracker.Event) {
	if r.last.BeatInBar == 0 {
		r.ignorePhrase = false
		return
	}
	place, bar := r.last.BeatInBar%r.last.BeatsPerBar+1, r.last.BarInPhrase
	if place == 1 && bar > 0 {
		bar = bar%hub.BarsPerPhrase + 1
	}
	r.recounted = r.recounted || beat.Changed || beat.BeatInBar != place || beat.BeatsPerBar != r.last.BeatsPerBar
	r.ignorePhrase = r.ignorePhrase && beat.BarInPhrase == bar
}

func (r *resolume) resyncDue(beat tracker.Event) bool {
	switch {
	case beat.BeatInBar == 0:
		return !r.synced && r.beats > barPatience
	case beat.BeatInBar != 1:
		return false
	case !r.synced:
		return true
	}
	meter := float64(beat.BeatsPerBar)
	bars := int(math.Round(r.position / meter))
	phrases := r.phrases
	if beat.BarInPhrase == 0 {
		phrases = bars / hub.BarsPerPhrase
	}
	barMoved := math.Abs(math.Remainder(r.position, meter)) > maxDriftBeats
	phraseMoved := beat.BarInPhrase == 1 && bars%hub.BarsPerPhrase != 0 && !r.ignorePhrase
	intervalUp := beat.BarInPhrase <= 1 && r.resyncPhrases > 0 && phrases >= r.resyncPhrases
	return barMoved || phraseMoved || intervalUp
}
