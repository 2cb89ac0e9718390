package prior

import (
	"math"
	"testing"

	"github.com/entrain/entrain/dsp"
	"github.com/entrain/entrain/tracker/internal/resonance"
)

func TestARangeLowersOnlyTempiThatNoOctaveBringsIntoIt(t *testing.T) {
	narrow, wide := New(resonance.New(), 160, 190), New(resonance.New(), 55, 215)
	for bpm, want := range map[float64]float64{174: 1, 87: 1, 160: 1, 155: 1, 195: 1, 128: unexpected, 64: unexpected} {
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

func TestAHintCanBeTakenBack(t *testing.T) {
	tempo := New(resonance.New(), 55, 215)
	tempo.Hint(0.4)
	hinted := tempo.factor(60 / usualBPM)
	if tempo.Hint(0); hinted != unexpected || tempo.factor(60/usualBPM) != 1 {
		t.Errorf("another tempo has a factor of %g with the hint, and %g after it", hinted, tempo.factor(60/usualBPM))
	}
}
