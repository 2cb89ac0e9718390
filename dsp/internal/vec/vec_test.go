package vec

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/dsp/fourier"
)

// eachPath runs a test on the portable code and, where the processor has it, on the vector code.
func eachPath(t *testing.T, test func(t *testing.T, rng *rand.Rand)) {
	had := useAVX2
	defer func() { useAVX2 = had }()
	useAVX2 = false
	t.Run("portable", func(t *testing.T) { test(t, rand.New(rand.NewPCG(1, 1))) })
	if useAVX2 = had; had {
		t.Run("avx2", func(t *testing.T) { test(t, rand.New(rand.NewPCG(1, 1))) })
	}
}

func random(rng *rand.Rand, n int) []float32 {
	x := make([]float32, n)
	for i := range x {
		x[i] = 2*rng.Float32() - 1
	}
	return x
}

func near(t *testing.T, what string, i int, got float32, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(float64(got)-want) <= tolerance) {
		t.Fatalf("%s[%d] = %g, want %g", what, i, got, want)
	}
}

func exactDot(a, b []float32) (sum float64) {
	for i := range a {
		sum += float64(a[i]) * float64(b[i])
	}
	return sum
}

func TestTransformAgreesWithGonum(t *testing.T) {
	eachPath(t, func(t *testing.T, rng *rand.Rand) {
		for size := 32; size <= 4096; size *= 2 {
			samples, window := random(rng, size), random(rng, size)
			windowed := make([]float64, size)
			for i := range windowed {
				windowed[i] = float64(samples[i] * window[i])
			}
			want := fourier.NewFFT(size).Coefficients(nil, windowed)
			got := make([]float32, size/2)
			NewTransform(window).Magnitudes(got, samples)
			for k := range got {
				near(t, "magnitude", k, got[k], cmplx.Abs(want[k]), 1e-4)
			}
		}
	})
}

func TestFilter(t *testing.T) {
	eachPath(t, func(t *testing.T, rng *rand.Rand) {
		for outputs := 1; outputs < 14; outputs++ {
			stride, taps := 1+rng.IntN(8), random(rng, Lanes*(1+rng.IntN(4)))
			x, got := random(rng, (outputs-1)*stride+len(taps)), make([]float32, outputs)
			Filter(got, x, taps, stride)
			for i := range got {
				near(t, "output", i, got[i], exactDot(taps, x[i*stride:]), 1e-5)
			}
		}
	})
}

func TestSpanDots(t *testing.T) {
	eachPath(t, func(t *testing.T, rng *rand.Rand) {
		x, weights, got := random(rng, 40), random(rng, 32), make([]float32, 2)
		SpanDots(got, x, weights, []Span{{Start: 3, Vectors: 1}, {Start: 16, Vectors: 3}})
		near(t, "dot", 0, got[0], exactDot(weights[:8], x[3:]), 1e-5)
		near(t, "dot", 1, got[1], exactDot(weights[8:], x[16:]), 1e-5)
	})
}

func TestLog1p(t *testing.T) {
	eachPath(t, func(t *testing.T, rng *rand.Rand) {
		x, got := make([]float32, 512), make([]float32, 512)
		for i := 1; i < len(x); i++ {
			x[i] = float32(math.Exp(30*rng.Float64() - 15))
		}
		Log1p(got, x, 3)
		for i := range got {
			near(t, "log", i, got[i], math.Log1p(3*float64(x[i])), 2e-5)
		}
	})
}

func TestRise(t *testing.T) {
	eachPath(t, func(t *testing.T, rng *rand.Rand) {
		now, before, got := random(rng, 24), random(rng, 24), make([]float32, 24)
		sum, wantSum := Rise(got, now, before), 0.0
		for i := range got {
			want := max(float64(now[i]-before[i]), 0)
			near(t, "rise", i, got[i], want, 0)
			wantSum += want
		}
		near(t, "sum", 0, sum, wantSum, 1e-5)
	})
}

func BenchmarkTransform1024(b *testing.B) {
	rng := rand.New(rand.NewPCG(1, 1))
	transform, samples, dst := NewTransform(random(rng, 1024)), random(rng, 1024), make([]float32, 512)
	for b.Loop() {
		transform.Magnitudes(dst, samples)
	}
}
