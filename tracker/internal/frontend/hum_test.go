package frontend

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/entrain/entrain/dsp"
)

func TestHumIsToldFromNotesAndFromMusicUnderHum(t *testing.T) {
	sawtooth := func(hertz float64) func(float64) float64 {
		return func(t float64) (x float64) {
			for harmonic := 1.0; harmonic <= 12; harmonic++ {
				x += math.Sin(2*math.Pi*harmonic*hertz*t) / harmonic
			}
			return x
		}
	}
	sine := func(hertz float64) func(float64) float64 {
		return func(t float64) float64 { return math.Sin(2 * math.Pi * hertz * t) }
	}
	for name, c := range map[string]struct {
		held        func(t float64) float64
		loud, quiet float64 // the level of noise before and after the first second
		want        bool
	}{
		"50 Hz hum":               {sine(50.05), 10, 0.01, true},
		"60 Hz buzz":              {sawtooth(59.93), 10, 0.01, true},
		"100 Hz buzz":             {sawtooth(100.1), 10, 0.1, true},
		"the note G1":             {sine(49), 10, 0.01, false},
		"the note B2":             {sawtooth(123.47), 10, 0.01, false},
		"the note A4":             {sine(440), 10, 0.01, false},
		"faint sound under a hum": {sine(50), 0.1, 0.1, false},
	} {
		for _, rate := range []int{8000, 44100} {
			detector, random, got := newHumDetector(rate), rand.New(rand.NewPCG(1, 2)), false
			hop := make([]float32, rate/dsp.FrameRate)
			for frame := range 2 * dsp.FrameRate {
				noise := c.loud
				if frame >= dsp.FrameRate {
					noise = c.quiet
				}
				for i := range hop {
					hop[i] = float32(0.01*(c.held(float64(frame*len(hop)+i)/float64(rate))+noise*random.NormFloat64()) + 0.2)
				}
				got = detector.hear(hop)
			}
			if got != c.want {
				t.Errorf("%s at %d Hz: only hum is %t", name, rate, got)
			}
		}
	}
}
