package fusion

import (
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"gonum.org/v1/gonum/dsp/fourier"

	"github.com/entrain/entrain/stream/eeg"
)

// noise has the amplitude at each frequency that gain gives it.
func noise(random *rand.Rand, seconds, rate int, gain func(hz float64) float64) []float64 {
	spectrum := make([]complex128, seconds*rate/2+1)
	for bin := 1; bin < len(spectrum); bin++ {
		spectrum[bin] = complex(random.NormFloat64(), random.NormFloat64()) * complex(gain(float64(bin)/float64(seconds)), 0)
	}
	return fourier.NewFFT(seconds*rate).Sequence(nil, spectrum)
}

func best(t *testing.T, rate int, curves ...[]float64) (float64, error) {
	t.Helper()
	rec, study := eeg.Recording{Rate: float64(rate)}, newStudy([]string{"file"})
	for _, curve := range curves {
		rec.Trials = append(rec.Trials, eeg.Trial{Curve: curve})
	}
	if err := study.add(t.Context(), "file", rec); err != nil {
		t.Fatal(err)
	}
	bpm, _, err := study.Fused.Best()
	return bpm, err
}

func TestNoiseOfAnyColourHasNoTempo(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for _, exponent := range []float64{0, 0.5, 1} {
		for _, c := range []struct{ seconds, rate, trials int }{{12, 512, 1}, {30, 250, 1}, {200, 100, 1}, {20, 16, 1}, {10, 128, 8}} {
			var curves [][]float64
			for range c.trials {
				curves = append(curves, noise(random, c.seconds, c.rate, func(hz float64) float64 { return math.Pow(hz, -exponent) }))
			}
			if bpm, err := best(t, c.rate, curves...); err == nil || !strings.Contains(err.Error(), "noise") {
				t.Errorf("%+v of amplitude 1/f^%g gave %g BPM, %v", c, exponent, bpm, err)
			}
		}
	}
}

func TestAWeakRhythmAndATrialLikeEEGKeepTheirTempo(t *testing.T) {
	const rate = 128
	random := rand.New(rand.NewPCG(1, 1))
	curve := make([]float64, 300*rate)
	for i := range curve {
		curve[i] = random.NormFloat64() + 0.1*math.Sin(2*math.Pi*2*float64(i)/rate)
	}
	if bpm, err := best(t, rate, curve); err != nil || math.Abs(bpm-120) > 2 {
		t.Errorf("a rhythm at a tenth of the noise gave %g BPM, %v", bpm, err)
	}
	withAlpha := noise(random, 12, rate, func(hz float64) float64 { return 1/math.Sqrt(hz) + math.Exp(-(hz-10)*(hz-10)/8) })
	if _, err := best(t, rate, withAlpha); err != nil {
		t.Errorf("a trial with an alpha rhythm gave %v", err)
	}
}
