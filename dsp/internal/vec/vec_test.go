package vec

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/dsp/fourier"
)

// eachPath runs a test on the portable code and, where the processor has it, on the vector code. Every
// value that the test checks must have the same bits on both.
func eachPath(t *testing.T, test func(c *checker, rng *rand.Rand)) {
	had := useVector
	defer func() { useVector = had }()
	run := func(name string, vector bool) []float32 {
		var c checker
		useVector = vector
		t.Run(name, func(t *testing.T) {
			c.T = t
			test(&c, rand.New(rand.NewPCG(1, 1)))
		})
		return c.seen
	}
	if portable := run("portable", false); had && !slices.Equal(run("vector", true), portable) {
		t.Error("the vector code's results differ from the portable code's")
	}
}

type checker struct {
	*testing.T
	seen []float32
}

func random(rng *rand.Rand, n int) []float32 {
	x := make([]float32, n)
	for i := range x {
		x[i] = 2*rng.Float32() - 1
	}
	return x
}

func (c *checker) near(what string, i int, got float32, want, tolerance float64) {
	c.Helper()
	c.seen = append(c.seen, got)
	if !(math.Abs(float64(got)-want) <= tolerance) {
		c.Fatalf("%s[%d] = %g, want %g", what, i, got, want)
	}
}

func exactDot(a, b []float32) (sum float64) {
	for i := range a {
		sum += float64(a[i]) * float64(b[i])
	}
	return sum
}

func TestTransformAgreesWithGonum(t *testing.T) {
	eachPath(t, func(c *checker, rng *rand.Rand) {
		for size := 64; size <= 4096; size *= 2 {
			samples, window := random(rng, size), random(rng, size)
			windowed := make([]float64, size)
			for i := range windowed {
				windowed[i] = float64(samples[i] * window[i])
			}
			want := fourier.NewFFT(size).Coefficients(nil, windowed)
			got := make([]float32, size/2)
			NewTransform(window).Magnitudes(got, samples)
			for k := range got {
				c.near("magnitude", k, got[k], cmplx.Abs(want[k]), 1e-4)
			}
		}
	})
}

func TestFilter(t *testing.T) {
	eachPath(t, func(c *checker, rng *rand.Rand) {
		for outputs := 1; outputs < 14; outputs++ {
			stride, taps := 1+rng.IntN(8), random(rng, Lanes*(1+rng.IntN(4)))
			x, got := random(rng, (outputs-1)*stride+len(taps)), make([]float32, outputs)
			Filter(got, x, taps, stride)
			for i := range got {
				c.near("output", i, got[i], exactDot(taps, x[i*stride:]), 1e-5)
			}
		}
	})
}

func TestSpanDots(t *testing.T) {
	eachPath(t, func(c *checker, rng *rand.Rand) {
		groups := []Spans{{[Dots]int32{3, 0, 9, 32}, 1}, {[Dots]int32{16, 1, 2, 7}, 3}, {[Dots]int32{5, 5, 24, 0}, 2}}
		x, weights, got := random(rng, 40), random(rng, 6*Dots*Lanes), make([]float32, Dots*len(groups))
		SpanDots(got, x, weights, groups)
		for i := range got {
			n := groups[i/Dots].Vectors * Lanes
			c.near("dot", i, got[i], exactDot(weights[:n], x[groups[i/Dots].Starts[i%Dots]:]), 1e-5)
			weights = weights[n:]
		}
	})
}

func TestMixPairs(t *testing.T) {
	eachPath(t, func(c *checker, rng *rand.Rand) {
		for n := range 27 {
			pairs, got := random(rng, 2*n), make([]float32, n)
			MixPairs(got, pairs, 0.3, -0.6)
			for i := range got {
				c.near("mix", i, got[i], exactDot([]float32{0.3, -0.6}, pairs[2*i:]), 1e-6)
			}
		}
	})
}

func TestPeakIsFoundAnywhere(t *testing.T) {
	eachPath(t, func(c *checker, rng *rand.Rand) {
		for at := range 27 {
			x := random(rng, 27)
			x[at] = float32(2 - 4*(at%2))
			c.near("peak", at, Peak(x), 2, 0)
			if x[at] = float32(math.NaN()); !math.IsNaN(float64(Peak(x))) {
				c.Errorf("missed a NaN at %d", at)
			}
		}
	})
}

func TestLog1p(t *testing.T) {
	eachPath(t, func(c *checker, rng *rand.Rand) {
		x, got := make([]float32, 512), make([]float32, 512)
		for i := 1; i < len(x); i++ {
			x[i] = float32(math.Exp(30*rng.Float64() - 15))
		}
		Log1p(got, x, 3)
		for i := range got {
			c.near("log", i, got[i], math.Log1p(3*float64(x[i])), 2e-5)
		}
	})
}

func TestRise(t *testing.T) {
	eachPath(t, func(c *checker, rng *rand.Rand) {
		now, before, got := random(rng, 24), random(rng, 24), make([]float32, 24)
		sum, wantSum := Rise(got, now, before), 0.0
		for i := range got {
			want := max(float64(now[i]-before[i]), 0)
			c.near("rise", i, got[i], want, 0)
			wantSum += want
		}
		c.near("sum", 0, sum, wantSum, 1e-5)
	})
}

func BenchmarkTransform1024(b *testing.B) {
	rng := rand.New(rand.NewPCG(1, 1))
	transform, samples, dst := NewTransform(random(rng, 1024)), random(rng, 1024), make([]float32, 512)
	for b.Loop() {
		transform.Magnitudes(dst, samples)
	}
}
