package tempo

import (
	"cmp"
	"errors"
	"math"

	"github.com/entrain/entrain/tracker"
	"github.com/entrain/entrain/tracker/grid"
)

const (
	oscillatorMinSeconds = 3
	oscillatorStepBPM    = 0.5

	// Shares of the tempo.
	sameTempo   = 0.04 // a beat agrees with an answer this near
	steadyTempo = 0.02 // the tempo varies if its beats spread wider than this,
	rareShare   = 0.05 // leaving out this share of the slowest and of the fastest

	// A second of sound without beats counts against the answer as this much of a second at another tempo. A song
	// survives a spoken introduction, and a moment of rhythm in a speech does not.
	beatlessWeight = 0.25
)

// oscillatorMethod takes the tempo that prevails in the recording's grid.
type oscillatorMethod struct {
	config   tracker.Config
	analyzer *grid.Analyzer
}

func newOscillatorMethod(rate int, options Options) (method, error) {
	return newOscillator(rate, options)
}

func newOscillator(rate int, options Options) (*oscillatorMethod, error) {
	config := tracker.DefaultConfig()
	config.Novelty = cmp.Or(options.Novelty, config.Novelty)
	config.MinBPM, config.MaxBPM = cmp.Or(options.MinBPM, config.MinBPM), cmp.Or(options.MaxBPM, config.MaxBPM)
	analyzer, err := grid.NewAnalyzer(rate, 1, config)
	return &oscillatorMethod{config, analyzer}, err
}

func (m *oscillatorMethod) hear(mono []float32) { m.analyzer.Process(mono) }

func (m *oscillatorMethod) estimate() (Estimate, error) {
	g, err := m.analyzer.Grid()
	if none, ok := errors.AsType[*grid.NoGridError](err); ok {
		return Estimate{}, &NoTempoError{none.Reason}
	}
	return m.describe(g.BPM, g.Events()), nil
}

// describe weighs a tempo by the beats that agree with it.
func (m *oscillatorMethod) describe(bpm float64, beats []tracker.Event) Estimate {
	e := Estimate{BPM: bpm, Beats: beats, Scores: emptyHistogram(math.Floor(m.config.MinBPM), math.Ceil(m.config.MaxBPM), oscillatorStepBPM)}
	tempi, seconds := make([]float64, len(beats)), secondsOf(beats)
	for i, beat := range beats {
		weight := beat.Confidence * 60 / beat.BPM
		if tempi[i] = beat.BPM; math.Abs(beat.BPM/bpm-1) <= sameTempo {
			e.Confidence += weight / seconds
		}
		for j, other := range e.Scores.BPM {
			e.Scores.Score[j] += weight * max(1-math.Abs(other/beat.BPM-1)/sameTempo, 0)
		}
	}
	if slowest, fastest := quantile(tempi, rareShare), quantile(tempi, 1-rareShare); fastest-slowest > steadyTempo*bpm {
		e.Varies, e.SlowestBPM, e.FastestBPM = true, slowest, fastest
	}
	return e
}

func secondsOf(beats []tracker.Event) (seconds float64) {
	for _, beat := range beats {
		seconds += 60 / beat.BPM
	}
	return seconds
}
