package osc

import (
	"math"

	"github.com/entrain/entrain/stream/sink/internal/hub"
	"github.com/entrain/entrain/tracker"
)

const (
	resolumeTempo  = "/composition/tempocontroller/tempo"
	resolumeResync = "/composition/tempocontroller/resync"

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
// beat. A resync rewinds every synced clip, so one is sent only when it is needed or the interval is up.
type resolume struct {
	resyncPhrases int // the interval, or 0 for none

	synced   bool
	position float64       // Resolume's beats since the resync, by the tempi that it was sent
	last     tracker.Event // the beat before, or zero
	steady   int           // beats in a row that have counted on from the one before
}

func (r *resolume) packets(m hub.Message) []packet {
	if m.Type == tracker.StateEvent && !m.State.Beating() {
		r.forget()
	}
	if m.Type != tracker.BeatEvent && m.Type != tracker.TempoEvent {
		return nil
	}
	share := (m.BPM - resolumeMinBPM) / (resolumeMaxBPM - resolumeMinBPM)
	packets := []packet{newPacket(resolumeTempo, "f").float(share)}
	if m.Type == tracker.BeatEvent && r.advance(m.Event) {
		packets = append(packets, newPacket(resolumeResync, "i").int(1))
	}
	return packets
}

// forget has the next bar resynced, as on locking.
func (r *resolume) forget() { *r = resolume{resyncPhrases: r.resyncPhrases} }

// advance moves to a beat, and reports whether to resync on it.
func (r *resolume) advance(beat tracker.Event) bool {
	r.position += (beat.T - r.last.T) * r.last.BPM / 60
	if r.steady++; beat.BeatInBar > 0 && beat.BeatInBar != r.last.BeatInBar%beat.BeatsPerBar+1 {
		r.steady = 1
	}
	r.last = beat
	if !r.resyncDue(beat) {
		return false
	}
	r.synced, r.position = true, 0
	return true
}

func (r *resolume) resyncDue(beat tracker.Event) bool {
	switch {
	case beat.BeatInBar == 0:
		return !r.synced && r.steady > barPatience
	case beat.BeatInBar != 1:
		return false
	case !r.synced:
		return true
	case r.steady < beat.BeatsPerBar: // a new count must hold for a bar
		return false
	}
	meter := float64(beat.BeatsPerBar)
	bars := int(math.Round(r.position / meter))
	barMoved := math.Abs(math.Remainder(r.position, meter)) > maxDriftBeats
	phraseMoved := beat.BarInPhrase == 1 && bars%hub.BarsPerPhrase != 0
	intervalUp := beat.BarInPhrase <= 1 && r.resyncPhrases > 0 && bars >= r.resyncPhrases*hub.BarsPerPhrase
	return barMoved || phraseMoved || intervalUp
}
