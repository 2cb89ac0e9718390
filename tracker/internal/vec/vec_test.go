package vec

import (
	"encoding/binary"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

// eachPath runs a test on the portable code and, where the processor has it, on the vector code. The test
// returns its results, which must be the same on both.
func eachPath(t *testing.T, test func(*testing.T, *rand.Rand) []float32) {
	has := useVector
	defer func() { useVector = has }()
	var portable []float32
	useVector = false
	t.Run("portable", func(t *testing.T) { portable = test(t, rand.New(rand.NewPCG(1, 2))) })
	if useVector = has; has {
		t.Run("vector", func(t *testing.T) {
			if got := test(t, rand.New(rand.NewPCG(1, 2))); len(got) == 0 || !slices.Equal(got, portable) {
				t.Error("the results differ from the portable code's")
			}
		})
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

// wholeWeights returns a matrix that 8 bits hold exactly: each column is whole numbers, the largest ±127,
// times a power of two.
func wholeWeights(rng *rand.Rand, rows, columns int, pick func() int) (halves string, weights []float32) {
	var file []byte
	for r := range rows {
		for c := range columns {
			whole := pick()
			if r == c%rows {
				whole = largestWeight * (1 - 2*rng.IntN(2))
			}
			weight := float32(whole) / float32(int(64)<<(c%5))
			bits := math.Float32bits(weight * 0x1p-112)
			file, weights = binary.LittleEndian.AppendUint16(file, uint16(bits>>16&halfSign|bits>>13&^halfSign)), append(weights, weight)
		}
	}
	return string(file), weights
}

func TestProductOfASparseVector(t *testing.T) {
	eachPath(t, func(t *testing.T, rng *rand.Rand) (results []float32) {
		for trial := range 60 {
			rows, columns, floor := 1+rng.IntN(160), 16*(1+rng.IntN(9)), []float32{0, -math.MaxFloat32}[trial%2]
			halves, weights := wholeWeights(rng, rows, columns, func() int { return rng.IntN(255) - largestWeight })
			matrix, x, sparse := NewMatrix(halves, columns), noise(rng, WholeVectors(rows)), NewSparse(WholeVectors(rows))
			sparse.Set(x, floor) // what it held before must not show
			size, zeros := float32(math.Exp(4*rng.NormFloat64())), float64(trial%5)/4
			for r := range x {
				if x[r] *= size; rng.Float64() < zeros {
					x[r] = 0
				}
			}
			sparse.Set(x, floor)
			base, got := noise(rng, WholeStripes(columns)), make([]float32, WholeStripes(columns))
			matrix.Product(got, base, &sparse, &matrix)
			for c := range columns {
				want := float64(base[c])
				for r := range rows {
					want += float64(max(x[r], floor)) * float64(weights[r*columns+c])
				}
				if !(math.Abs(float64(got[c])-want) < 1e-6+3e-3*float64(size)) {
					t.Fatalf("trial %d, column %d: %g, want %g", trial, c, got[c], want)
				}
			}
			if !slices.Equal(got[columns:], base[columns:]) {
				t.Fatalf("trial %d: the padding is not zero", trial)
			}
			results = append(results, got...)
		}
		return results
	})
}

func TestTheLargestProductDoesNotOverflow(t *testing.T) {
	eachPath(t, func(t *testing.T, rng *rand.Rand) (results []float32) {
		for _, rows := range []int{512, 2048} {
			halves, weights := wholeWeights(rng, rows, Stripe, func() int { return largestWeight })
			matrix, sparse := NewMatrix(halves, Stripe), NewSparse(rows)
			for _, value := range []float32{3, -3} {
				got := make([]float32, Stripe)
				sparse.Set(slices.Repeat([]float32{value}, rows), -math.MaxFloat32)
				matrix.Product(got, got, &sparse, &matrix)
				for c := range got {
					near(t, "the product", got[c], float64(value*(float32(rows-1)*max(weights[c], -weights[c])+weights[c*Stripe+c])))
				}
				results = append(results, got...)
			}
		}
		return results
	})
}

func TestAdd(t *testing.T) {
	eachPath(t, func(t *testing.T, rng *rand.Rand) []float32 {
		a, b := noise(rng, 24), noise(rng, 24)
		got := slices.Clone(a)
		Add(got, b)
		for i := range got {
			near(t, "the sum", got[i], float64(a[i]+b[i]))
		}
		return got
	})
}

func TestDiffuse(t *testing.T) {
	eachPath(t, func(t *testing.T, rng *rand.Rand) []float32 {
		const count = 9
		src, dst, plans, sums := make([]Ring, count), make([]Ring, count), make([]Plan, count), make([]float32, count)
		for k := range src {
			copy(src[k].Cells()[:], noise(rng, Cells))
			src[k].Close()
			plans[k] = Plan{rng.Int32N(Halo), rng.Int32N(2), rng.Float32(), rng.Float32()}
		}
		profiles := noise(rng, 3*Cells)
		Diffuse(dst, src, sums, plans, profiles, &Stencil{Own: 0.5, Along: 0.2, Across: 0.1, Floor: 0.01})

		var results []float32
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
			results = append(results, dst[k][:]...)
		}
		return append(results, sums...)
	})
}

func TestGrow(t *testing.T) {
	eachPath(t, func(t *testing.T, rng *rand.Rand) []float32 {
		x, got := noise(rng, 32), make([]float32, 32)
		Grow(got, x, 5)
		for i := range x {
			near(t, "the value", got[i], math.Exp(math.Asinh(5*float64(x[i]))))
		}
		return got
	})
}
