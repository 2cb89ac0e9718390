package grid

import (
	"math"
	"sort"
)

// onsetFrom returns the index of the first onset at or after t.
func (w *window) onsetFrom(t float64) int {
	return sort.Search(len(w.onsets), func(i int) bool { return w.onsets[i].t >= t })
}

// onsetNear returns the nearest onset within reach of t, or one of no height.
func (w *window) onsetNear(t, reach float64) (nearest onset) {
	after := w.onsetFrom(t)
	for _, o := range w.onsets[max(after-1, 0):min(after+1, len(w.onsets))] {
		if off := math.Abs(o.t - t); off <= reach {
			nearest, reach = o, off
		}
	}
	return nearest
}

// drawToOnsets returns the path's beats, each on its onset if it has one, and otherwise in step with its neighbours.
func (w *window) drawToOnsets(p path) (beats []beat) {
	onsetReach, onsetWeight := tune("reach", 0.04), tune("ow", 20)
	for _, run := range p.runs() {
		targets, weights := make([]float64, len(run)), make([]float64, len(run))
		for i := range run {
			targets[i], weights[i] = run.time(i), tune("pw", 0.5)
		}
		for i, t := range smooth(targets, weights) {
			if o := w.onsetNear(t, onsetReach); o.height > 0 {
				targets[i], weights[i] = o.t, onsetWeight
			}
		}
		for i, t := range smooth(targets, weights) {
			beats = append(beats, beat{t: t, period: run.period(i)})
		}
	}
	return beats
}

// smooth returns the times that minimise Σ weight·(time − target)² + Σ (change of period)², by Gauss–Seidel iteration.
func smooth(targets, weights []float64) []float64 {
	const rounds = 30
	times := append([]float64(nil), targets...)
	for range rounds {
		for i := range times {
			slope, curvature := weights[i]*(times[i]-targets[i]), weights[i]
			for middle := max(i-1, 1); middle <= min(i+1, len(times)-2); middle++ {
				share := 1.0
				if middle == i {
					share = -2
				}
				slope, curvature = slope+share*(times[middle-1]-2*times[middle]+times[middle+1]), curvature+share*share
			}
			times[i] -= slope / curvature
		}
	}
	return times
}
