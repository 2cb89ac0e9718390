package grid

import (
	"math"
	"slices"

	"github.com/entrain/entrain/tracker/internal/meter"
	"github.com/entrain/entrain/tracker/internal/resonance"
)

var tune = resonance.T

// A beat is a Beat in the making. Until the bars are counted, it may be an off-beat.
type beat struct {
	t, period float64
	exact     bool // it lies on a line
	place     meter.Place
	levelOdds float64 // the log odds that its piece is at the right metrical level
	chance    float64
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
	r := w.read(pieces)
	if w.chooseLevels(pieces, r) {
		r = w.read(pieces)
	}
	beats := w.countBars(r)
	for i := range beats {
		beats[i].levelOdds = pieces.at(beats[i].t).odds
	}
	return intoRange(w.keepMusic(beats), w.config)
}

func (w *window) read(pieces pieces) reading {
	r := reading{path: w.findPath(pieces.periods(len(w.scores), 0))}
	beats := w.straighten(w.drawToOnsets(r.path), r.path)
	var edges []float64
	for i, b := range beats {
		between := b
		if between.t += b.period / 2; i+1 < len(beats) {
			between.t, between.exact = (b.t+beats[i+1].t)/2, b.exact && beats[i+1].exact
		}
		r.halves, edges = append(r.halves, b, between), append(edges, b.t, between.t)
	}
	r.cells = meter.Replay(w.summaries, edges)
	return r
}

// countBars returns those of the half-beats that are beats, with their places.
func (w *window) countBars(r reading) (beats []beat) {
	onBeat := make([]float64, len(r.cells))
	mapSay := tune("parity", 0.1)
	for i := range onBeat {
		onBeat[i] = mapSay * w.fit(r.halves[i].t, r.halves[i].period)
	}
	for i, place := range meter.Places(r.cells, w.config.BeatsPerBar, onBeat, func(cell int, keepsBeat bool) float64 {
		h := r.halves[max(cell-2, 0):min(cell+3, len(r.halves))]
		switch {
		case !isUnbroken(h, 2):
			return -tune("broken", 0)
		case keepsBeat:
			return tune("change", 4)
		}
		return tune("flip", 30)
	}) {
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

// fit returns the map's log likelihood of a beat that ends at t.
func (w *window) fit(t, period float64) float64 {
	return w.scores[stepAt(t, len(w.scores))].Fit(period)
}

// A path is the map's likeliest beats.
type path []resonance.PathBeat

// findPath keeps within half an octave of a period for each step, if those are given.
func (w *window) findPath(periods []float64) path {
	return resonance.Viterbi(w.scores, w.config.Agility, func(step int) (int, int) {
		if periods == nil {
			return resonance.ShortestBeat, resonance.LongestBeat
		}
		steps := min(max(periods[step]/secondsOf(1), resonance.ShortestBeat), resonance.LongestBeat)
		return int(math.Ceil(steps / math.Sqrt2)), int(steps * math.Sqrt2)
	})
}

func (p path) time(i int) float64 { return secondsOf(p[i].Step + 1) }

// from returns the index of the first beat at or after t.
func (p path) from(t float64) int {
	i, _ := slices.BinarySearchFunc(p, t, func(b resonance.PathBeat, t float64) int { return int(math.Copysign(1, secondsOf(b.Step+1)-t)) })
	return i
}

// score returns the log likelihood of the path until t.
func (p path) score(t float64) float64 {
	i := p.from(t)
	if i == 0 || i == len(p) {
		return p[min(i, len(p)-1)].Score
	}
	return p[i].Score - (p[i].Score-p[i-1].Score)*(p.time(i)-t)/(p.time(i)-p.time(i-1))
}

// runs cuts the path at its jumps.
func (p path) runs() (runs []path) {
	start := 0
	for i := 1; i <= len(p); i++ {
		if i == len(p) || p[i].Jump {
			if i-start > 1 {
				runs = append(runs, p[start:i])
			}
			start = i
		}
	}
	return runs
}

// period returns the mean period around a beat of a run.
func (p path) period(i int) float64 {
	const reach = 4
	first, last := max(i-reach, 0), min(i+reach, len(p)-1)
	return (p.time(last) - p.time(first)) / float64(last-first)
}
