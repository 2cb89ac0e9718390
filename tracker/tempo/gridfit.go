package tempo

import (
	"math"
	"sort"

	"gonum.org/v1/gonum/stat"

	"github.com/entrain/entrain/tracker"
	"github.com/entrain/entrain/tracker/oscillator"
)

const (
	// Shares of the period.
	steadyWithin = 0.02 // beats at another tempo than this are left out of the fit
	phaseJump    = 0.08 // a gap between beats that is further off starts a new run
	leastSpread  = 1e-4 // of the times around their grid, so that exact ones divide by no zero

	onBeat   = 0.03 // seconds: an onset this near a beat is that beat's own
	mostRest = 2    // beats in a row without one, beyond which a run is not followed back

	fitRounds = 8
	// A time this many median deviations off the grid has no weight: Tukey's usual 4.7 σ.
	outlierDeviations = 7
)

// measureTempo lays a grid through the stretches at the held tempo. Their length fixes it far more
// finely than any one beat's BPM does.
func measureTempo(beats []tracker.Event, onsets []oscillator.Onset, held float64) float64 {
	period := 60 / held
	var runs []run
	var taken float64 // seconds: the end of the last run
	for _, times := range steadyStretches(beats, period) {
		runs = append(runs, runThrough(times, onsets, period, taken))
		taken = times[len(times)-1]
	}
	if len(runs) == 0 {
		return held
	}
	return 60 / commonPeriod(runs)
}

// steadyStretches returns the times of each series of unbroken beats at that period.
func steadyStretches(beats []tracker.Event, period float64) (stretches [][]float64) {
	var times []float64
	end := func() {
		if len(times) >= fewestBeats {
			stretches = append(stretches, times)
		}
		times = nil
	}
	for i, beat := range beats {
		steady := math.Abs(beat.BPM*period/60-1) <= steadyWithin
		if !steady || beat.Changed || i > 0 && math.Abs((beat.T-beats[i-1].T)/period-1) > phaseJump {
			end()
		}
		if steady {
			times = append(times, beat.T)
		}
	}
	end()
	return stretches
}

// A run is times at one tempo and phase, each with its count of beats and its weight in the fit.
type run struct{ counts, times, weights []float64 }

func (r *run) add(count int, time float64) {
	r.counts, r.times, r.weights = append(r.counts, float64(count)), append(r.times, time), append(r.weights, 1)
}

// runThrough prefers the beats' onsets to the beats, which are predictions and lag while the
// oscillator settles. It follows the onsets back, as far as earliest, to before the tracker locked.
func runThrough(beats []float64, onsets []oscillator.Onset, period, earliest float64) run {
	var predicted, heard run
	for count, time := range beats {
		predicted.add(count, time)
		if onset, ok := onsetNear(onsets, time, onBeat); ok {
			heard.add(count, onset)
		}
	}
	if len(heard.times) < max(len(beats)/2, fewestBeats) {
		return predicted
	}
	count, due := int(heard.counts[0]), heard.times[0]
	for rest := 0; rest <= mostRest && due-period > earliest; rest++ {
		count, due = count-1, due-period
		if onset, ok := onsetNear(onsets, due, onBeat); ok {
			heard.add(count, onset)
			due, rest = onset, -1
		}
	}
	return heard
}

// onsetNear returns the time of the nearest onset, if that is within reach.
func onsetNear(onsets []oscillator.Onset, time, reach float64) (nearest float64, ok bool) {
	after := sort.Search(len(onsets), func(i int) bool { return onsets[i].T >= time })
	for _, onset := range onsets[max(after-1, 0):min(after+1, len(onsets))] {
		if off := math.Abs(onset.T - time); off <= reach {
			nearest, ok, reach = onset.T, true, off
		}
	}
	return nearest, ok
}

// commonPeriod regresses time on count, with one slope for all the runs and a phase for each. It
// reweights the times, so that a few strays do not tilt the line.
func commonPeriod(runs []run) float64 {
	var period float64
	for range fitRounds {
		var covariance, variance float64
		for _, r := range runs {
			count, time := r.centre()
			for i, weight := range r.weights {
				covariance += weight * (r.counts[i] - count) * (r.times[i] - time)
				variance += weight * (r.counts[i] - count) * (r.counts[i] - count)
			}
		}
		period = covariance / variance
		for _, r := range runs {
			r.reweight(period)
		}
	}
	return period
}

func (r *run) centre() (count, time float64) {
	return stat.Mean(r.counts, r.weights), stat.Mean(r.times, r.weights)
}

func (r *run) reweight(period float64) {
	count, time := r.centre()
	deviations := make([]float64, len(r.times))
	for i := range deviations {
		deviations[i] = math.Abs(r.times[i] - time - period*(r.counts[i]-count))
	}
	limit := outlierDeviations * max(quantile(deviations, 0.5), leastSpread*period)
	for i, deviation := range deviations {
		r.weights[i] = biweight(deviation / limit)
	}
}
