package tempo

import (
	"math"
	"sort"

	"github.com/entrain/entrain/tracker"
	"github.com/entrain/entrain/tracker/oscillator"
)

const (
	firstBarSeconds = 5
	// Speech and street sound do not meet this many beats, and this share of them, this exactly.
	strictBeatsMet = 6
	strictShareMet = 0.85
	strictSeconds  = 0.01
)

// strictBeats is for what the tracker will not speak to, such as a loop that ends before it is sure.
// It lets a bare oscillator follow the onsets, and returns its beats only if they are beyond doubt.
func strictBeats(onsets []oscillator.Onset, config tracker.Config) []tracker.Event {
	if len(onsets) < strictBeatsMet {
		return nil
	}
	firstBar := onsets[:sort.Search(len(onsets), func(i int) bool { return onsets[i].T > onsets[0].T+firstBarSeconds })]
	period := oscillator.FirstPeriod(firstBar, 60/config.MaxBPM, 60/config.MinBPM)
	// The first period leans to 120 BPM, and so may have a beat between each two onsets.
	for ; period > 0 && period <= 60/config.MinBPM; period *= 2 {
		if beats := followStrictly(onsets, oscillator.FirstBeat(firstBar, period), period); beats != nil {
			return beats
		}
	}
	return nil
}

func followStrictly(onsets []oscillator.Onset, someBeat, period float64) []tracker.Event {
	due := someBeat - period*math.Floor((someBeat-onsets[0].T+onBeat)/period)
	osc := oscillator.New(period, oscillator.Rates{Phase: 0.7, Period: 0.2})
	var beats []tracker.Event
	met := 0
	for due <= onsets[len(onsets)-1].T+onBeat {
		beat := tracker.Event{Type: tracker.BeatEvent, T: due, N: int64(len(beats) + 1), BPM: 60 / osc.Period()}
		if onset, ok := onsetNear(onsets, due, onBeat); ok {
			if math.Abs(onset-due) <= strictSeconds {
				beat.Confidence, met = 1, met+1
			}
			osc.Entrain((onset-due)/osc.Period(), 1)
		}
		beats = append(beats, beat)
		untilNext := (1 - osc.Phase()) * osc.Period()
		osc.Advance(untilNext)
		due += untilNext
	}
	if met < strictBeatsMet || float64(met) < strictShareMet*float64(len(beats)) {
		return nil
	}
	return beats
}
