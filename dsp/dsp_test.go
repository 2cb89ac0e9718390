package dsp

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

// sample returns some seconds of a function of time.
func sample(rate int, seconds float64, sound func(t float64) float64) []float32 {
	samples := make([]float32, int(seconds*float64(rate)))
	for i := range samples {
		samples[i] = float32(sound(float64(i) / float64(rate)))
	}
	return samples
}

func chord(t float64, hertz ...float64) (sum float64) {
	for _, f := range hertz {
		sum += 0.1 * math.Sin(2*math.Pi*f*t)
	}
	return sum
}

// plucks strikes a chord every 0.4 s, over a held one.
func plucks(t float64) float64 {
	since := math.Mod(t, 0.4)
	return chord(since, 110, 330, 880, 2500)*math.Exp(-since/0.05)*min(since/0.002, 1) + 0.2*chord(t, 220, 1400)
}

func describe(samples []float32, rate int) (vectors [][]float32) {
	flux := NewFlux(rate)
	features := NewFeatures(flux)
	for frame := int64(0); HopEnd(rate, frame) <= int64(len(samples)); frame++ {
		flux.Next(samples[HopEnd(rate, frame-1):HopEnd(rate, frame)])
		if vector := features.Next(); vector != nil {
			vectors = append(vectors, slices.Clone(vector))
		}
	}
	return vectors
}

// distance is the mean difference over the mean size.
func distance(a, b [][]float32) float64 {
	var difference, size float64
	for step := range a {
		for i, value := range a[step] {
			difference += math.Abs(float64(value - b[step][i]))
			size += math.Abs(float64(value))
		}
	}
	return difference / size
}

func TestFeaturesAreAlikeAtAnyRateAndGain(t *testing.T) {
	want := describe(sample(44100, 3, plucks), 44100)
	if len(want) != 3*StepRate || len(want[0]) != FeatureCount {
		t.Fatalf("%d vectors of %d features", len(want), len(want[0]))
	}
	for _, rate := range []int{22050, 32000, 48000, 96000, 192000} {
		if off := distance(want, describe(sample(rate, 3, plucks), rate)); !(off < 0.08) {
			t.Errorf("at %d Hz they differ by %.3f", rate, off)
		}
	}
	faint := sample(44100, 3, func(t float64) float64 { return plucks(t) / 30 })
	if off := distance(want[StepRate:], describe(faint, 44100)[StepRate:]); !(off < 0.02) {
		t.Errorf("30 dB down they differ by %.3f", off)
	}
}

func TestAChangeOfChordStandsOut(t *testing.T) {
	vectors := describe(sample(22050, 3, func(t float64) float64 {
		if t < 2 {
			return chord(t, 65.4, 261.6, 329.6, 392)
		}
		return chord(t, 92.5, 370, 466.2, 554.4)
	}), 22050)
	for name, at := range map[string]int{"bass": 2*Bands + 1, "treble": 2*Bands + len(chordMemories) + 1} {
		if before, after := vectors[95][at], vectors[108][at]; before > 0.1 || after < 0.5 {
			t.Errorf("the %s changes by %.2f in the held chord, and by %.2f at the new one", name, before, after)
		}
	}
}

func TestFluxPeaksOneDelayAfterAnAttack(t *testing.T) {
	const rate, attack = 44100, 1.2
	samples, flux := sample(rate, 1.4, plucks), NewFlux(rate)
	var top, when float64
	for frame := int64(0); HopEnd(rate, frame) <= int64(len(samples)); frame++ {
		value := flux.Next(samples[HopEnd(rate, frame-1):HopEnd(rate, frame)])
		if now := float64(frame+1) / FrameRate; now > 1 && value > top {
			top, when = value, now
		}
	}
	if math.Abs(when-flux.Delay()-attack) > 0.005 {
		t.Errorf("the peak is at %.3f s", when)
	}
}

func TestDownmixKeepsTheMusic(t *testing.T) {
	const rate = 8000
	mono := sample(rate, 1, plucks)
	for name, c := range map[string]struct {
		gains []float32
		want  float64
	}{
		"alike":       {[]float32{1, 1}, 1},
		"dead left":   {[]float32{0, 1}, 0.5},
		"opposed":     {[]float32{1, -1}, 1},
		"two of four": {[]float32{0, 1, -1, 0}, 0.5},
	} {
		var interleaved []float32
		for _, value := range mono {
			for _, gain := range c.gains {
				interleaved = append(interleaved, gain*value)
			}
		}
		mix := NewDownmix(rate, len(c.gains)).Mix(nil, interleaved)
		for i := rate / 5; i < rate; i++ {
			if math.Abs(math.Abs(float64(mix[i]))-c.want*math.Abs(float64(mono[i]))) > 1e-6 {
				t.Fatalf("%s: sample %d is %g, from %g", name, i, mix[i], mono[i])
			}
		}
	}
}

func TestDownmixClampsWildSamples(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	wild := []float32{float32(math.NaN()), float32(math.Inf(1)), float32(math.Inf(-1)), 1e30, -3e38, 0.5}
	for channels := 1; channels <= 3; channels++ {
		interleaved := make([]float32, 6000)
		for i := range interleaved {
			interleaved[i] = wild[rng.IntN(len(wild))]
		}
		for _, value := range NewDownmix(8000, channels).Mix(nil, interleaved) {
			if !(math.Abs(float64(value)) <= sampleLimit+1e-6) {
				t.Fatalf("%d channels mix to %g", channels, value)
			}
		}
	}
}
