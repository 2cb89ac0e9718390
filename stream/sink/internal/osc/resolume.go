package osc

import (
	"cmp"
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
	// settledBars is how long a count must have run unbroken. A young one is often corrected.
	settledBars = 2
	// closestResyncs is the fewest bars between two, whatever happens.
	closestResyncs = 8
)

// A resolume keeps Resolume's own clock on ours. That runs free, so it gets the exact tempo with every
// beat. A resync rewinds every synced clip, so one is sent only for each recount, for drift, and when the
// interval is up. A recount of the bar gets it on the first bar that may have one, and one of the phrase
// alone on the first such phrase.
type resolume struct {
	resyncPhrases int // the interval, or 0 for none

	synced     bool // since locking
	everSynced bool
	position   float64       // Resolume's beats since the resync, by the tempi that it was sent
	phrases    int           // that have begun since the resync
	last       tracker.Event // the beat before
	unbroken   int           // beats of the count so far

	recounted    bool // the bar or the beat has jumped since a resync was last possible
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

// forget calls for a resync, as on locking.
func (r *resolume) forget() { r.synced, r.unbroken, r.last.BeatInBar = false, 0, 0 }

// advance moves to a beat, and reports whether to resync on it.
func (r *resolume) advance(beat tracker.Event) bool {
	r.position += (beat.T - r.last.T) * r.last.BPM / 60
	r.noteRecount(beat)
	r.last = beat
	if beat.BeatInBar == 1 && beat.BarInPhrase == 1 {
		r.phrases++
	}
	if !r.mayResync(beat) {
		return false
	}
	due := r.resyncDue(beat)
	if due {
		r.ignorePhrase = r.synced && r.recounted
		r.synced, r.everSynced, r.position, r.phrases = true, true, 0, 0
	}
	r.recounted = false
	return due
}

func (r *resolume) mayResync(beat tracker.Event) bool {
	meter := cmp.Or(beat.BeatsPerBar, 4)
	settled := beat.BeatInBar == 1 && r.unbroken > settledBars*meter || beat.BeatInBar == 0 && r.unbroken > barPatience
	return settled && (!r.everSynced || math.Round(r.position) >= float64(closestResyncs*meter))
}

// noteRecount compares a beat's count with the one that follows from the last beat's.
func (r *resolume) noteRecount(beat tracker.Event) {
	place, bar := 0, r.last.BarInPhrase
	if r.last.BeatInBar > 0 {
		place = r.last.BeatInBar%r.last.BeatsPerBar + 1
	}
	if place == 1 && bar > 0 {
		bar = bar%hub.BarsPerPhrase + 1
	}
	barJumped := beat.Changed || beat.BeatInBar != place || beat.BeatsPerBar != r.last.BeatsPerBar
	if r.unbroken++; barJumped || bar > 0 && beat.BarInPhrase != bar {
		r.unbroken = 1
	}
	r.recounted = r.recounted || barJumped && place > 0
	r.ignorePhrase = r.ignorePhrase && place > 0 && beat.BarInPhrase == bar
}

func (r *resolume) resyncDue(beat tracker.Event) bool {
	if !r.synced || beat.BeatInBar == 0 {
		return !r.synced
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
