package vec

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

// eachPath runs a test on the portable code and, where the processor has it, on the vector code.
func eachPath(t *testing.T, test func(*testing.T, *rand.Rand)) {
	t.Helper()
	has := useAVX2
	defer func() { useAVX2 = has }()
	for name, vector := range map[string]bool{"portable": false, "AVX2": true} {
		if useAVX2 = vector; has || !vector {
			t.Run(name, func(t *testing.T) { test(t, rand.New(rand.NewPCG(1, 2))) })
		}
	}
}

func noise(rng *rand.Rand, n int) []float32 {
	values := make([]float32, n)
	for i := range values {
		values[i] = float32(rng.NormFloat64())
	}
	return values
}

func near(t *testing.T, what string, got float32, want float64) {
	t.Helper()
	if !(math.Abs(float64(got)-want) <= 1e-4*(1+math.Abs(want))) {
		t.Fatalf("%s is %g, want %g", what, got, want)
	}
}

func TestWiden(t *testing.T) {
	got := Widen("\x00\x3c\x00\xc0\xff\x7b\x01\x00\x00\x00")
	if want := []float32{1, -2, 65504, 0x1p-24, 0}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestProductOfASparseVector(t *testing.T) {
	eachPath(t, func(t *testing.T, rng *rand.Rand) {
		const rows, columns = 37, 2 * Stripe
		halves := make([]byte, 2*rows*columns)
		for i := range halves {
			halves[i] = byte(rng.Uint32()) &^ byte(i%2*0x40) // below 2
		}
		matrix, weights, x := NewMatrix(string(halves), columns), Widen(string(halves)), noise(rng, rows)
		x[3] = 0
		all, rectified := make([]float32, columns), make([]float32, columns)
		matrix.AddProduct(all, Nonzeros(make([]Entry, rows), x))
		matrix.AddProduct(all, nil)
		matrix.AddProduct(rectified, Positives(make([]Entry, rows), x))
		for c := range columns {
			var wantAll, wantRectified float64
			for r, value := range x {
				wantAll += float64(value * weights[r*columns+c])
				wantRectified += float64(max(value, 0) * weights[r*columns+c])
			}
			near(t, "the product", all[c], wantAll)
			near(t, "the rectified product", rectified[c], wantRectified)
		}
	})
}

func TestDiffuse(t *testing.T) {
	eachPath(t, func(t *testing.T, rng *rand.Rand) {
		const count = 9
		src, dst, plans, sums := make([]Ring, count), make([]Ring, count), make([]Plan, count), make([]float32, count)
		for k := range src {
			copy(src[k].Cells()[:], noise(rng, Cells))
			src[k].Close()
			plans[k] = Plan{rng.Int32N(Halo), rng.Int32N(2), rng.Float32(), rng.Float32()}
		}
		profiles := noise(rng, 3*Cells)
		Diffuse(dst, src, sums, plans, profiles, &Stencil{Own: 0.5, Along: 0.2, Across: 0.1, Floor: 0.01})

		turned := func(k, m int) float64 {
			k = min(max(k, 0), count-1)
			return float64(src[k].Cells()[(m-int(plans[k].Turn)+Cells)%Cells])
		}
		for k, plan := range plans {
			var sum float64
			for m := range Cells {
				at := int(plan.Profile)*Cells + m
				want := 0.01 + 0.5*turned(k, m) + 0.2*(turned(k, m-1)+turned(k, m+1)) + 0.1*(turned(k-1, m)+turned(k+1, m))
				want *= float64(plan.First*profiles[at] + plan.Second*profiles[at+Cells])
				near(t, "a cell", dst[k].Cells()[m], want)
				sum += want
			}
			near(t, "a sum", sums[k], sum)
			closed := dst[k]
			if closed.Close(); closed != dst[k] {
				t.Fatalf("ring %d has a stale halo", k)
			}
		}
	})
}

func TestGrow(t *testing.T) {
	eachPath(t, func(t *testing.T, rng *rand.Rand) {
		x, got := noise(rng, 32), make([]float32, 32)
		Grow(got, x, 5)
		for i := range x {
			near(t, "the value", got[i], math.Exp(math.Asinh(5*float64(x[i]))))
		}
	})
}
