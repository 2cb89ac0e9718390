package grid

import (
	"slices"

	"github.com/entrain/entrain/tracker/internal/network"
)

const (
	fewestBeats = 4
	// The beat goes on through a silence of longestRest seconds, or on a line through one of restBeats.
	longestRest, restBeats = 2.0, 4.5
	// oddsLimit bounds the models' log odds, so that no one moment decides.
	oddsLimit = 4.0
	// The models are causal, so they judge a beat about this many seconds after it.
	modelLag = 0.5

	// How well the beats fit is the meter stage's log odds plus fitBias, less missCost for a beat that misses the sharp onsets
	// around it, averaged over fitBeats each side. In free time the models hear a pulse, but the path can meet only some of the notes.
	fitBias, missCost, fitBeats = 2.0, 25.0, 8
	// lineOdds are the least log odds of a beat on a line, which has found its own ends.
	lineOdds = 2.0
	// switchCost, in log odds times seconds, is what it costs to start or to stop the beats.
	switchCost = 6.0
)

// keepMusic drops the beats that lie in silence, in speech, or in music without a pulse.
func (w *window) keepMusic(beats []beat) (kept []beat) {
	least := min(2*switchCost, secondsOf(len(w.activity))) // or a loop could never have enough
	for len(beats) > 0 {
		end := 1
		for end < len(beats) && !w.stops(beats[end]) {
			end++
		}
		for _, music := range findMusic(beats[:end], w.weighBeats(beats[:end]), least) {
			if music = w.trim(music); len(music) >= fewestBeats {
				kept = append(kept, music...)
			}
		}
		beats = beats[end:]
	}
	return kept
}

// stops reports whether a beat lies in a silence too long for a rest.
func (w *window) stops(b beat) bool {
	limit := max(longestRest, 60/w.config.MinBPM)
	if b.steady {
		limit = max(limit, restBeats*b.period)
	}
	return w.activityAt(b.t).silent && w.longestSilence(b.t-limit, b.t+limit) >= limit
}

// weighBeats returns the log odds that each beat is real, times its seconds. It lowers the chance of those that fit badly.
func (w *window) weighBeats(beats []beat) []float64 {
	fits, evidence := make([]float64, len(beats)), make([]float64, len(beats))
	for i, b := range beats {
		fits[i] = min(b.place.OnGrid, oddsLimit) + fitBias - missCost*w.missed(b)
	}
	for i, b := range beats {
		var pulse, fit float64
		steps, around := w.activityBetween(b.t+modelLag-b.period, b.t+modelLag), fits[max(i-fitBeats, 0):min(i+fitBeats+1, len(fits))]
		for _, a := range steps {
			pulse += limited(float64(min(a.music, a.pulse))) / float64(len(steps))
		}
		for _, value := range around {
			fit += value / float64(len(around))
		}
		odds := min(pulse, fit)
		if b.steady {
			odds = max(odds, lineOdds)
		} else {
			beats[i].chance *= network.Logistic(fit)
		}
		evidence[i] = (odds + w.config.Sensitivity) * b.period
	}
	return evidence
}

// missed is 0 for a beat that has an onset, and otherwise the sharpness of those around it.
func (w *window) missed(b beat) (sharpest float64) {
	if w.onsetNear(b.t, 0.75*nearLine).height > 0 {
		return 0
	}
	for _, o := range w.onsetsBetween(b.t-b.period, b.t+b.period) {
		sharpest = max(sharpest, o.sharpness())
	}
	return sharpest
}

func limited(odds float64) float64 { return min(max(odds, -oddsLimit), oddsLimit) }

// findMusic returns the series of beats whose evidence adds up to the most, by Viterbi's algorithm on the states on and off.
// Either may hold at the ends, but each series needs some least evidence.
func findMusic(beats []beat, evidence []float64, least float64) (series [][]beat) {
	var off, on float64
	starts, stops := make([]bool, len(beats)), make([]bool, len(beats))
	for i := range beats {
		starts[i], stops[i] = off-switchCost > on, on-switchCost > off
		off, on = max(off, on-switchCost), max(on, off-switchCost)+evidence[i]
	}
	isOn, end, total := on > off, len(beats), 0.0
	for i := range slices.Backward(beats) {
		if !isOn {
			isOn, end, total = stops[i], i, 0
			continue
		}
		if total += evidence[i]; starts[i] || i == 0 {
			if isOn = false; total > least {
				series = append(series, beats[i:end])
			}
		}
	}
	slices.Reverse(series)
	return series
}

// trim drops the beats before the first onset among them, those after the last, and strays on the ends of a line.
func (w *window) trim(beats []beat) []beat {
	last := beats[len(beats)-1]
	onsets := w.onsetsBetween(beats[0].t-nearLine, last.t+last.period)
	if len(onsets) == 0 {
		return nil
	}
	beats = beats[beatFrom(beats, onsets[0].t-2*nearLine):beatFrom(beats, onsets[len(onsets)-1].t+2*nearLine)]
	if strays := slices.IndexFunc(beats, func(b beat) bool { return b.steady }); strays > 0 && strays <= strayBeats {
		beats = beats[strays:]
	}
	for end := len(beats); end > 0 && len(beats)-end <= strayBeats; end-- {
		if beats[end-1].steady {
			return beats[:end]
		}
	}
	return beats
}
