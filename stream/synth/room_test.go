package synth

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func decibelsOf(energyRatio float64) float64 { return 10 * math.Log10(energyRatio) }

func TestConvolutionEqualsItsDefinition(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for _, sizes := range [][2]int{{0, 3}, {1, 1}, {5, 40}, {1000, 31}, {1000, 32}} {
		samples, response := pinkNoise(random, sizes[0], 8000), pinkNoise(random, sizes[1], 8000)
		for n, got := range convolve(samples, response) {
			var want float32
			for k := range min(n+1, len(response)) {
				want += response[k] * samples[n-k]
			}
			if math.Abs(float64(got-want)) > 1e-5 {
				t.Fatalf("sizes %v: sample %d is %g, want %g", sizes, n, got, want)
			}
		}
	}
}

func TestReverberationIsAsLoudAsTheDirectSoundAndFallsBySixtyDecibels(t *testing.T) {
	response := Room{ReverbSeconds: 1}.response(rand.New(rand.NewPCG(1, 1)), 40000)
	if tail := energy(response[1:]); response[0] != 1 || math.Abs(tail-1) > 1e-3 {
		t.Errorf("the direct sound is %g, and the tail's energy %g", response[0], tail)
	}
	if fall := decibelsOf(energy(response[1:4001]) / energy(response[20001:24001])); math.Abs(fall-30) > 1 {
		t.Errorf("it falls by %.1f dB in half its time", fall)
	}
}

func TestTheMicrophonePassesItsBand(t *testing.T) {
	const rate = 48000
	for hz, want := range map[float64]float64{37.5: -24, 150: -3, 1000: 0, 7000: -3} {
		tone := make([]float32, rate)
		for i := range tone {
			tone[i] = float32(math.Sin(2 * math.Pi * hz * float64(i) / rate))
		}
		before := energy(tone)
		throughMicrophone(tone, rate)
		if got := decibelsOf(energy(tone) / before); math.Abs(got-want) > 0.5 {
			t.Errorf("%g Hz passes at %.1f dB, want %g", hz, got, want)
		}
	}
}

func TestARoomIsRepeatableAndAddsItsShareOfNoise(t *testing.T) {
	music := Render(Spec{Seconds: 2, Rate: 8000})
	thenSilence := append(music.Samples, make([]float32, 6*music.Rate)...)
	room := Room{ReverbSeconds: 0.5, Noise: 0.1, Seed: 7}
	heard := room.Hear(thenSilence, music.Rate)
	if len(heard) != len(thenSilence) || math.Abs(float64(peakOf(heard))-peakLevel) > 1e-6 {
		t.Fatalf("got %d samples that peak at %g", len(heard), peakOf(heard))
	}
	if level := decibelsOf(2 * energy(heard[len(heard)/2:]) / energy(heard)); math.Abs(level+20) > 0.5 {
		t.Errorf("the noise is at %.1f dB, want -20", level)
	}
	if !slices.Equal(heard, room.Hear(thenSilence, music.Rate)) {
		t.Error("one seed gave two results")
	}
	if room.Seed++; slices.Equal(heard, room.Hear(thenSilence, music.Rate)) {
		t.Error("two seeds gave one result")
	}
}
