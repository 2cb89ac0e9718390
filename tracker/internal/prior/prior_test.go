package prior

import (
	"math"
	"testing"

	"github.com/entrain/entrain/dsp"
	"github.com/entrain/entrain/tracker/internal/resonance"
)

func TestARangeExcludesOnlyTempiThatNoOctaveBringsIntoIt(t *testing.T) {
	narrow, wide := New(resonance.New(), 160, 190), New(resonance.New(), 55, 215)
	for bpm, want := range map[float64]float64{174: 1, 87: 1, 160: 1, 155: 1, 195: 1, 128: outOfRange, 64: outOfRange} {
		if got := narrow.factor(60/bpm) / wide.factor(60/bpm); math.Abs(got-want) > 1e-9 {
			t.Errorf("%g BPM is weighted by %g, want %g", bpm, got, want)
		}
	}
}

func TestWithoutEvidenceTheMapSettlesAtTheHint(t *testing.T) {
	for hint, want := range map[float64]float64{75: 75, 190: 190, 40: 80, 300: 150} {
		belief := resonance.New()
		tempo := New(belief, 55, 215)
		tempo.Hint(60 / hint)
		for range dsp.StepRate {
			belief.Step(new(resonance.Evidence))
		}
		if got := 60 / belief.Best(resonance.Mode{}).Period; math.Abs(got/want-1) > 0.05 {
			t.Errorf("a hint of %g BPM leads to %.1f, want %g", hint, got, want)
		}
	}
}

func TestAHintRunsOut(t *testing.T) {
	tempo := New(resonance.New(), 55, 215)
	tempo.Hint(0.4)
	steps := 0
	for ; tempo.AtHint(0.4) && steps < 60*dsp.StepRate; steps++ {
		tempo.Age()
	}
	if seconds := float64(steps) / dsp.StepRate; math.Abs(seconds-hintSeconds) > 0.1 || tempo.factor(60/usualBPM) != 1 {
		t.Errorf("it stood for %g s, and leaves a factor of %g", seconds, tempo.factor(60/usualBPM))
	}
}
