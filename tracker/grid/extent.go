package grid

import (
	"math"
	"slices"

	"github.com/entrain/entrain/tracker/internal/network"
)

const (
	fewestBeats = 4
	// The beat goes on through a silence of longestRest seconds, or on a line through one of a bar.
	longestRest = 2.0
	// oddsLimit bounds the models' log odds, so that no one moment decides.
	oddsLimit = 4.0
	// The models are causal, so they judge a beat about this many seconds after it.
	modelLag = 0.5
)

// keepMusic drops the beats that lie in silence, in speech, or in music without a pulse.
func (w *window) keepMusic(beats []beat) (kept []beat) {
	for len(beats) > 0 {
		end := 1
		for end < len(beats) && !w.stops(beats[end]) {
			end++
		}
		for _, music := range w.findMusic(beats[:end]) {
			if music = w.trim(music); len(music) >= fewestBeats {
				w.judge(music)
				kept = append(kept, music...)
			}
		}
		beats = beats[end:]
	}
	return kept
}

// stops reports whether a beat lies in a silence too long for a rest.
func (w *window) stops(b beat) bool {
	limit := max(longestRest, 1.2*60/w.config.MinBPM)
	if b.exact {
		limit = max(limit, 4.5*b.period)
	}
	return w.activity[stepAt(b.t, len(w.activity))].silent && w.longestSilence(b.t-limit, b.t+limit) >= limit
}

// longestSilence returns the seconds of the longest silence between two times.
func (w *window) longestSilence(from, to float64) float64 {
	longest, steps := 0, 0
	for _, a := range w.activity[stepAt(from, len(w.activity)):stepAt(max(from, to), len(w.activity))] {
		if steps++; !a.silent {
			steps = 0
		}
		longest = max(longest, steps)
	}
	return secondsOf(longest)
}

// soundingSeconds returns the time from the first onset to the last.
func (w *window) soundingSeconds() float64 { return w.onsets[len(w.onsets)-1].t - w.onsets[0].t }

// findMusic returns the series of beats whose evidence adds up to the most, when each start and stop within the sound has a cost.
func (w *window) findMusic(beats []beat) (series [][]beat) {
	cost := tune("onoff", 15)
	var off, on float64
	evidence := make([]float64, len(beats))
	starts, stops := make([]bool, len(beats)), make([]bool, len(beats))
	for i, b := range beats {
		evidence[i] = w.evidenceFor(b)
		starts[i], stops[i] = off-cost > on, on-cost > off
		off, on = max(off, on-cost), max(on, off-cost)+evidence[i]
	}
	isOn, end, total := on > off, len(beats), 0.0
	for i := range slices.Backward(beats) {
		if !isOn {
			isOn, end, total = stops[i], i, 0
			continue
		}
		if total += evidence[i]; starts[i] || i == 0 {
			if isOn = false; total > tune("least", 3) {
				series = append(series, beats[i:end])
			}
		}
	}
	slices.Reverse(series)
	return series
}

// evidenceFor returns the log odds that a beat is real, times its seconds.
func (w *window) evidenceFor(b beat) float64 {
	var music, pulse float64
	steps := w.activity[stepAt(b.t+modelLag-b.period, len(w.activity)) : stepAt(b.t+modelLag, len(w.activity))+1]
	for _, a := range steps {
		music, pulse = music+limited(float64(a.music))/float64(len(steps)), pulse+limited(float64(a.pulse))/float64(len(steps))
	}
	odds := min(music, pulse+tune("pulsebias", 0), limited(b.place.OnGrid)+tune("gridbias", 2))
	if b.exact {
		odds = max(odds, tune("hit", 2))
	}
	return (odds + w.config.Sensitivity) * b.period
}

func limited(odds float64) float64 { return min(max(odds, -oddsLimit), oddsLimit) }

// trim drops the beats before the first onset among them, and those after the last.
func (w *window) trim(beats []beat) []beat {
	first, end := w.onsetFrom(beats[0].t-nearLine), w.onsetFrom(beats[len(beats)-1].t+beats[len(beats)-1].period)
	if first >= end {
		return nil
	}
	return beats[beatFrom(beats, w.onsets[first].t-2*nearLine):beatFrom(beats, w.onsets[end-1].t+2*nearLine)]
}

// judge gives each beat the chance that its tempo is right.
func (w *window) judge(beats []beat) {
	for i := range beats {
		beats[i].chance = network.Logistic(math.Min(beats[i].levelOdds, 4))
	}
}
