package grid

// How hard a beat is pulled toward its first guess, and toward a sharp onset, against the cost of an uneven tempo.
const guessWeight, onsetWeight = 0.5, 40.0

// A beat's period is the mean over this many beats on each side.
const periodBeats = 4

// beatsOf returns the path's beats, drawn to their onsets.
func (w *window) beatsOf(p path) (beats []beat) {
	for _, run := range p.runs() {
		first := len(beats)
		for i := range run {
			beats = append(beats, beat{t: run.time(i)})
		}
		w.drawToOnsets(beats[first:], nearLine)
	}
	return beats
}

// drawToOnsets moves each of an unbroken series of beats to its onset, if it has one within reach, and otherwise into step
// with its neighbours.
func (w *window) drawToOnsets(beats []beat, reach float64) {
	targets, weights := make([]float64, len(beats)), make([]float64, len(beats))
	for i, b := range beats {
		targets[i], weights[i] = b.t, guessWeight
	}
	for i, t := range smooth(targets, weights) {
		if o := w.onsetNear(t, reach); o.height > 0 {
			targets[i], weights[i] = o.t, guessWeight+onsetWeight*o.sharpness()
		}
	}
	times := smooth(targets, weights)
	for i, t := range times {
		first, last := max(i-periodBeats, 0), min(i+periodBeats, len(times)-1)
		beats[i].t, beats[i].period = t, (times[last]-times[first])/float64(last-first)
	}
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
