package estimator

import (
	"math"
	"testing"

	"github.com/entrain/entrain/dsp"
	"github.com/entrain/entrain/tracker/internal/frontend"
	"github.com/entrain/entrain/tracker/internal/hypothesis"
	"github.com/entrain/entrain/tracker/internal/level"
	"github.com/entrain/entrain/tracker/internal/meter"
	"github.com/entrain/entrain/tracker/internal/resonance"
	"github.com/entrain/entrain/tracker/internal/salience"
	"github.com/entrain/entrain/tracker/oscillator"
)

var usual = Options{MinBPM: 55, MaxBPM: 215, Level: level.New(55, 215, 0)}

func TestClassicLocksOntoBareOnsetsAndLetsGoInSilence(t *testing.T) {
	const periodFrames = 48
	osc := oscillator.New(0.5, oscillator.Rates{})
	e := NewClassic(osc, usual)
	var last Estimate
	for frame := 1; frame <= 30*periodFrames; frame++ {
		f := frontend.Frame{Time: float64(frame) / dsp.FrameRate}
		if frame%periodFrames == 0 {
			f.Onset = oscillator.Onset{T: f.Time, Strength: 1}
		}
		osc.Advance(1.0 / dsp.FrameRate)
		if last = e.Next(f, false); last.Beating && f.Time < firstBarSeconds {
			t.Fatalf("beating after %g s", f.Time)
		}
	}
	if !last.Beating || last.Confidence < 0.8 || math.Abs(osc.Period()-0.48) > 0.002 || math.Abs(osc.Phase()) > 0.01 {
		t.Errorf("%+v, with a period of %.3f at phase %.3f", last, osc.Period(), osc.Phase())
	}
	if last = e.Next(frontend.Frame{Time: 20, Silence: 2}, false); last != (Estimate{}) {
		t.Errorf("silence gives %+v", last)
	}
}

func TestAMoveOnTheGridKeepsTheExactTempo(t *testing.T) {
	const period, phase = 0.5123, 0.2
	for name, c := range map[string]struct {
		move          hypothesis.Move
		mode, outcome resonance.Pulse
	}{
		"the off-beat":        {hypothesis.OffBeat, resonance.Pulse{Period: 0.52, Phase: -0.28}, resonance.Pulse{Period: period, Phase: -0.3}},
		"double":              {hypothesis.Double, resonance.Pulse{Period: 0.26, Phase: 0.38}, resonance.Pulse{Period: period / 2, Phase: 0.4}},
		"half, on this beat":  {hypothesis.Halve, resonance.Pulse{Period: 1.04, Phase: 0.12}, resonance.Pulse{Period: 2 * period, Phase: 0.1}},
		"half, on the other":  {hypothesis.Halve, resonance.Pulse{Period: 1.04, Phase: -0.42}, resonance.Pulse{Period: 2 * period, Phase: -0.4}},
		"but not on new grid": {hypothesis.NewGrid, resonance.Pulse{Period: 0.4, Phase: -0.1}, resonance.Pulse{Period: 0.4, Phase: -0.1}},
	} {
		osc := oscillator.New(period, oscillator.Rates{})
		osc.Advance((7 + phase) * period)
		e, _ := NewLearned(osc, usual).(*learned)
		e.follow(hypothesis.Choice{Move: c.move, Mode: resonance.Mode{Pulse: c.mode, Weight: 0.8}})
		if got := e.pulse(); got.Period != c.outcome.Period || math.Abs(got.Phase-c.outcome.Phase) > 1e-9 || !e.estimate.Jumped {
			t.Errorf("%s: %+v, want %+v", name, got, c.outcome)
		}
	}
}

func TestConfidenceFallsWithEitherStagesDoubt(t *testing.T) {
	osc, agreeing, elsewhere := oscillator.New(0.5, oscillator.Rates{}), resonance.New(), resonance.New()
	osc.Advance(0.1)
	agreeing.Seat(resonance.Pulse{Period: 0.5, Phase: 0.2}, 0.999)
	elsewhere.Seat(resonance.Pulse{Period: 0.5, Phase: -0.3}, 0.999)
	sure := meter.Reading{Ready: true, OffGrid: -9, OffBeat: -9, Double: -9, Halve: -9}
	offBeat, offGrid := sure, sure
	offBeat.OffBeat, offGrid.OffGrid = 0, 2

	most := confidence(agreeing, osc, sure, 9)
	if mapDoubts := confidence(elsewhere, osc, sure, 9); most < 0.95 || mapDoubts >= most {
		t.Errorf("%.2f when both are sure, and %.2f when the map is elsewhere", most, mapDoubts)
	}
	for _, doubt := range []meter.Reading{offBeat, offGrid} {
		if got := confidence(elsewhere, osc, doubt, 0); got > 0.4 {
			t.Errorf("%+v gives %.2f", doubt, got)
		}
	}
	if usual, sudden := confidence(agreeing, osc, offGrid, -2), confidence(agreeing, osc, offGrid, 9); sudden > usual-0.1 {
		t.Errorf("a poor fit gives %.2f where it is usual, and %.2f where it is sudden", usual, sudden)
	}
}

func TestOnlyASilenceThatOutlastsABeatBlursTheMap(t *testing.T) {
	supportAfter := func(silence float64) float64 {
		e, _ := NewLearned(oscillator.New(0.5, oscillator.Rates{}), usual).(*learned)
		e.belief.Seat(e.pulse(), 0.999)
		step := frontend.Step{Features: make([]float32, dsp.FeatureCount), Activations: new(salience.Activations)}
		for range 10 {
			e.osc.Advance(1.0 / dsp.StepRate)
			e.Next(frontend.Frame{Step: &step, Silence: silence}, true)
		}
		return e.support
	}
	if none, short, long := supportAfter(0), supportAfter(0.4), supportAfter(0.6); short != none || long > 0.85*none {
		t.Errorf("the support is %.2f with no silence, %.2f with a short one and %.2f with a long one", none, short, long)
	}
}
