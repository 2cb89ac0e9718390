package envelope

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/dsp/transform"
)

func modulator(t float64) float64 { return 0.5 + 0.4*math.Sin(2*math.Pi*2*t) }

func modulatedTone(rate int, hz float64) []float32 {
	tone := make([]float32, 2*rate)
	for i := range tone {
		t := float64(i) / float64(rate)
		tone[i] = float32(modulator(t) * math.Sin(2*math.Pi*hz*t))
	}
	return tone
}

func TestTheEnvelopeOfAModulatedToneIsItsModulator(t *testing.T) {
	for _, c := range []struct {
		rate int
		hz   float64
	}{{8000, 1000}, {44100, 110}, {44100, 440}, {96000, 9000}} {
		factor := c.rate / 200
		values := NewHilbert(c.rate, factor).Append(nil, modulatedTone(c.rate, c.hz))
		if len(values) < 330 {
			t.Fatalf("%v: 2 s gave only %d values", c, len(values))
		}
		for i := 20; i < len(values); i++ { // past the tone's abrupt start
			if want := modulator(float64((i+2)*factor) / float64(c.rate)); math.Abs(values[i]-want) > 0.005 {
				t.Fatalf("%v: value %d is %.4f, want %.4f", c, i, values[i], want)
			}
		}
	}
}

func TestTheAnalyticSignalIsGonums(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for _, size := range []int{4, 8, 1024} {
		signal, block := make([]float64, size), make([]complex128, size)
		for i := range signal {
			signal[i] = random.Float64()
			block[i] = complex(2*signal[i]/float64(size), 0)
		}
		newAnalyticFilter(size).apply(block)
		for i, want := range transform.NewHilbert(size).AnalyticSignal(nil, signal) {
			if cmplx.Abs(block[i]-want) > 1e-9 {
				t.Fatalf("value %d of %d is %.4f, want %.4f", i, size, block[i], want)
			}
		}
	}
}

func TestEnergyIsTheMeanSquareOfItsWindow(t *testing.T) {
	const rate, hops, window = 22050, 200, 19 // a hop of 110.25 samples
	tone := modulatedTone(rate, 440)
	values := NewEnergy(rate, hops, window).Append(nil, tone)
	if want := 2*hops - window + 1; len(values) != want {
		t.Fatalf("got %d values, want %d", len(values), want)
	}
	for i, got := range values {
		part := tone[i*rate/hops : (i+window)*rate/hops]
		var want float64
		for _, x := range part {
			want += float64(x) * float64(x) / float64(len(part))
		}
		if math.Abs(got-want) > 1e-9 {
			t.Fatalf("value %d is %g, want %g", i, got, want)
		}
	}
}

func TestBlockSizesChangeNothing(t *testing.T) {
	type envelope interface {
		Append([]float64, []float32) []float64
	}
	tone, random := modulatedTone(8000, 440), rand.New(rand.NewPCG(3, 4))
	for _, build := range []func() envelope{
		func() envelope { return NewHilbert(8000, 40) },
		func() envelope { return NewEnergy(8000, 200, 19) },
	} {
		want := build().Append(nil, tone)
		for _, longest := range []int{2, 50, 5000} {
			var got []float64
			for e, rest := build(), tone; len(rest) > 0; {
				n := min(random.IntN(longest), len(rest))
				got, rest = e.Append(got, rest[:n]), rest[n:]
			}
			if !slices.Equal(got, want) {
				t.Errorf("%T differs in blocks of under %d", build(), longest)
			}
		}
	}
}
