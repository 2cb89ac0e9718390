package information

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestIndependentNoiseHasNextToNoMutualInformation(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	noise := make([]float64, 200_000)
	for i := range noise {
		noise[i] = random.Float64()
	}
	bits := AverageMutual(noise, 64, 10)
	if math.Abs(bits[0]-6) > 0.01 {
		t.Errorf("noise tells %.3f bits of itself, want log2(64)", bits[0])
	}
	// The bias of a finite histogram, (bins − 1)² / (2·N·ln 2), is 0.014 bits.
	if most := slices.Max(bits[1:]); most > 0.02 {
		t.Errorf("noise tells %.3f bits of its future", most)
	}
}

func TestCorrelatedGaussiansHaveTheInformationOfTheirFormula(t *testing.T) {
	const memory = 0.9
	random := rand.New(rand.NewPCG(3, 4))
	x := make([]float64, 400_000)
	for i := 1; i < len(x); i++ {
		x[i] = memory*x[i-1] + random.NormFloat64()
	}
	for lag, got := range AverageMutual(x, 128, 6)[1:] {
		r := math.Pow(memory, float64(lag+1))
		if want := -math.Log2(1-r*r) / 2; math.Abs(got-want) > 0.03 {
			t.Errorf("lag %d: got %.3f bits, want %.3f", lag+1, got, want)
		}
	}
}

func TestAConstantHasNoInformation(t *testing.T) {
	if bits := AverageMutual(slices.Repeat([]float64{0.3}, 100), 64, 5); slices.Max(bits) != 0 {
		t.Errorf("got %v", bits)
	}
}
