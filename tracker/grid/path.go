package grid

import (
	"math"
	"sort"

	"github.com/entrain/entrain/tracker/internal/resonance"
)

// A path is the map's likeliest beats.
type path []resonance.PathBeat

// periodReach is the factor by which a beat may differ from a given period. At 4/3, a cross rhythm could take its place.
const periodReach = 1.3

// findPath keeps within periodReach of the period at each time, if that is given.
func (w *window) findPath(periodAt func(t float64) float64) path {
	return resonance.Viterbi(w.scores, w.config.Agility, func(step int) (int, int) {
		if periodAt == nil {
			return resonance.ShortestBeat, resonance.LongestBeat
		}
		steps := min(max(periodAt(secondsOf(step))/secondsOf(1), resonance.ShortestBeat), resonance.LongestBeat)
		return int(math.Ceil(steps / periodReach)), int(steps * periodReach)
	})
}

func (p path) time(i int) float64 { return secondsOf(p[i].Step + 1) }

// from returns the index of the first beat at or after t.
func (p path) from(t float64) int {
	return sort.Search(len(p), func(i int) bool { return p.time(i) >= t })
}

// score returns the log likelihood of the path until t.
func (p path) score(t float64) float64 {
	i := p.from(t)
	if i == 0 || i == len(p) {
		return p[min(i, len(p)-1)].Score
	}
	return p[i].Score - (p[i].Score-p[i-1].Score)*(p.time(i)-t)/(p.time(i)-p.time(i-1))
}

// runs cuts the path at its jumps, and leaves out single beats.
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

// fit returns the map's log likelihood of a beat that ends at t.
func (w *window) fit(t, period float64) float64 {
	return w.scores[stepAt(t, len(w.scores))].Fit(period)
}

// gainOver returns by how much that is above the path's over the same time.
func (w *window) gainOver(p path, t, period float64) float64 {
	return w.fit(t, period) - p.score(t) + p.score(t-period)
}
