package grid

import (
	"math"
	"sort"

	"github.com/entrain/entrain/tracker/internal/meter"
	"github.com/entrain/entrain/tracker/internal/network"
)

const (
	// offBeatTrust scales the map's log likelihoods where they help the meter stage to tell beats from off-beats.
	offBeatTrust = 0.5
	// These come off the log odds that the count restarts, and that it moves to the off-beat, while the cells stay even. With
	// hindsight a true edit is found in its place however dear it is, as its evidence adds up. Where the cells are uneven, either is likely.
	recountCost, offBeatCost, unevenCost = 8.0, 20.0, -6.0
	// A beat that comes this share of a period early or late is uneven.
	unevenShare = 0.25
)

// A beat is a Beat in the making. Until the bars are counted, it may be an off-beat.
type beat struct {
	t, period float64
	steady    bool // it belongs to a line
	exact     bool // and lies on it
	place     meter.Place
	chance    float64
}

// beatFrom returns the index of the first beat at or after t.
func beatFrom(beats []beat, t float64) int {
	return sort.Search(len(beats), func(i int) bool { return beats[i].t >= t })
}

// isEven takes beats that come some times in each period.
func isEven(beats []beat, times float64) bool {
	for i, b := range beats[1:] {
		if math.Abs(times*(b.t-beats[i].t)/beats[i].period-1) > unevenShare {
			return false
		}
	}
	return true
}

// A reading is the window at one choice of metrical levels.
type reading struct {
	path   path
	halves []beat       // the beats and the off-beats
	cells  []meter.Cell // one from each of those to the next
}

// decode returns the window's beats.
func (w *window) decode() []beat {
	pieces := w.findPieces(w.findPath(nil))
	if len(pieces) == 0 || len(w.onsets) == 0 {
		return nil
	}
	r := w.read(pieces)
	if w.chooseLevels(pieces, r) {
		r = w.read(pieces)
	}
	if len(r.cells) == 0 {
		return nil
	}
	beats := w.countBars(r)
	for i, b := range beats {
		beats[i].chance = network.Logistic(limited(pieces.at(b.t).odds))
	}
	return intoRange(w.keepMusic(beats), w.config)
}

func (w *window) read(pieces pieces) reading {
	r := reading{path: w.findPath(pieces.periods(0))}
	beats := w.straighten(w.beatsOf(r.path), r.path)
	var edges []float64
	for i, b := range beats {
		next := b
		if next.t += b.period; i+1 < len(beats) {
			next = beats[i+1]
		}
		// A move to the off-beat is one cell or three, so that the meter stage can undo it.
		cells := max(math.Round(4*(next.t-b.t)/(b.period+next.period)), 1)
		for width := (next.t - b.t) / cells; cells > 0; cells-- {
			r.halves, edges = append(r.halves, b), append(edges, b.t)
			b.t += width
		}
	}
	r.cells = meter.Replay(w.summaries, edges)
	return r
}

// countBars returns those of the half-beats that are beats, with their places.
func (w *window) countBars(r reading) (beats []beat) {
	hints := make([]meter.Hint, len(r.cells))
	for i, b := range r.halves[:len(hints)] {
		hints[i] = meter.Hint{OnBeat: offBeatTrust * w.fit(b.t, b.period), RecountCost: recountCost, RegridCost: offBeatCost}
		if !isEven(r.halves[max(i-2, 0):min(i+3, len(r.halves))], 2) {
			hints[i].RecountCost, hints[i].RegridCost = unevenCost, unevenCost
		}
	}
	for i, place := range meter.Places(r.cells, hints, w.config.BeatsPerBar) {
		b := r.halves[i]
		if b.place = place; place.Cell%2 != 0 {
			continue
		}
		if last := len(beats) - 1; last >= 0 && b.t-beats[last].t < 0.6*min(b.period, beats[last].period) {
			beats = beats[:last] // the count moved to the off-beat
		}
		beats = append(beats, b)
	}
	return beats
}
