package tempo

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/entrain/entrain/tracker"
)

const (
	oscillatorMinSeconds = 3
	oscillatorStepBPM    = 0.5
	fewestBeats          = 4 // in a row, at one tempo

	// Shares of the period.
	sameTempo   = 0.04 // beats whose tempi differ by less vote together
	phaseJump   = 0.08 // a gap between beats that is further off starts a new run
	leastSpread = 1e-4 // of the beats around their grid, so that exact beats divide by no zero

	fitRounds = 8
	// A beat this many median deviations off the grid has no weight: Tukey's usual 4.7 σ.
	outlierDeviations = 7
)

// oscillatorMethod is the live tracker's verdict on the whole recording.
type oscillatorMethod struct {
	tracker *tracker.Tracker
	events  []tracker.Event
	beats   []tracker.Event
}

func newOscillatorMethod(rate int, options Options) (method, error) {
	config := tracker.DefaultConfig()
	config.Novelty = cmp.Or(options.Novelty, config.Novelty)
	config.MinBPM, config.MaxBPM = cmp.Or(options.MinBPM, config.MinBPM), cmp.Or(options.MaxBPM, config.MaxBPM)
	live, err := tracker.New(rate, 1, config)
	return &oscillatorMethod{tracker: live}, err
}

func (m *oscillatorMethod) hear(mono []float32) {
	m.events = m.tracker.Process(m.events[:0], mono)
	for _, event := range m.events {
		if event.Type == tracker.BeatEvent {
			m.beats = append(m.beats, event)
		}
	}
}

func (m *oscillatorMethod) estimate() (Estimate, error) { return fromBeats(m.beats) }

// fromBeats takes the tempo that was held longest and most surely, and then measures it from the
// times of its beats, which fix it far more finely than any one beat's BPM does.
func fromBeats(beats []tracker.Event) (Estimate, error) {
	if len(beats) == 0 {
		return Estimate{}, noTempo("the tracker never locked to a beat")
	}
	scores := secondsAtEachTempo(beats)
	held := scores.BPM[floats.MaxIdx(scores.Score)]
	runs := runsAt(beats, 60/held)
	if len(runs) == 0 {
		return Estimate{}, noTempo("the tracker never held one tempo for %d beats", fewestBeats)
	}
	var agreeing, all float64
	for _, beat := range beats {
		all += 60 / beat.BPM
		if math.Abs(beat.BPM/held-1) <= sameTempo {
			agreeing += beat.Confidence * 60 / beat.BPM
		}
	}
	return Estimate{BPM: 60 / commonPeriod(runs), Confidence: agreeing / all, Scores: scores, Beats: beats}, nil
}

// secondsAtEachTempo has each beat vote for the tempi near its own, with its length times its confidence.
func secondsAtEachTempo(beats []tracker.Event) Histogram {
	low, high := math.Inf(1), 0.0
	for _, beat := range beats {
		low, high = min(low, beat.BPM), max(high, beat.BPM)
	}
	usual := tracker.DefaultConfig()
	scores := emptyHistogram(math.Floor(min(low, usual.MinBPM)), math.Ceil(max(high, usual.MaxBPM)), oscillatorStepBPM)
	for _, beat := range beats {
		for i, bpm := range scores.BPM {
			if off := (bpm/beat.BPM - 1) / sameTempo; math.Abs(off) < 1 {
				scores.Score[i] += beat.Confidence * 60 / beat.BPM * biweight(off)
			}
		}
	}
	return scores
}

// A run is the times of unbroken beats at one tempo, each with its weight in the fit.
type run struct{ counts, times, weights []float64 }

func runsAt(beats []tracker.Event, period float64) []run {
	var runs []run
	for i, beat := range beats {
		if i == 0 || beat.Changed || math.Abs((beat.T-beats[i-1].T)/period-1) > phaseJump {
			runs = append(runs, run{})
		}
		r := &runs[len(runs)-1]
		r.counts, r.times, r.weights = append(r.counts, float64(len(r.times))), append(r.times, beat.T), append(r.weights, 1)
	}
	return slices.DeleteFunc(runs, func(r run) bool { return len(r.times) < fewestBeats })
}

// commonPeriod regresses time on count, with one slope for all the runs and a phase for each. It
// reweights the beats, so that those of an oscillator that is still settling do not tilt the line.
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

func (r run) centre() (count, time float64) {
	return stat.Mean(r.counts, r.weights), stat.Mean(r.times, r.weights)
}

func (r run) reweight(period float64) {
	count, time := r.centre()
	deviations := make([]float64, len(r.times))
	for i := range deviations {
		deviations[i] = math.Abs(r.times[i] - time - period*(r.counts[i]-count))
	}
	limit := outlierDeviations * max(quantile(deviations, 0.5), leastSpread*period)
	for i, deviation := range deviations {
		r.weights[i] = biweight(min(deviation/limit, 1))
	}
}

// biweight falls from 1 at 0 to 0 at ±1.
func biweight(x float64) float64 { return (1 - x*x) * (1 - x*x) }
