package emd

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/interp"
	"gonum.org/v1/gonum/stat"
)

func sine(length int, period, amplitude float64) []float64 {
	x := make([]float64, length)
	for i := range x {
		x[i] = amplitude * math.Sin(2*math.Pi*float64(i)/period)
	}
	return x
}

func TestModesAndTrendSumBackToAnySignal(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for length := range 300 {
		signal := make([]float64, length)
		for i := range signal {
			if signal[i] = random.NormFloat64() + float64(i)/50; length%2 == 0 {
				signal[i] = math.Round(signal[i]) // plateaus
			}
		}
		before := slices.Clone(signal)
		modes, sum := Decompose(signal)
		for _, mode := range modes {
			floats.Add(sum, mode)
		}
		if !floats.EqualApprox(sum, before, 1e-9) || !slices.Equal(signal, before) {
			t.Fatalf("length %d: the modes do not sum to the signal, or it was changed", length)
		}
		if length > 50 && (len(modes) < 2 || len(modes) > 12) {
			t.Errorf("noise of length %d has %d modes, want about log2 of that", length, len(modes))
		}
	}
}

func TestTwoTonesComeApartFastestFirst(t *testing.T) {
	tones := [][]float64{sine(2000, 20, 1), sine(2000, 170, 2)}
	modes, _ := Decompose(floats.AddTo(make([]float64, 2000), tones[0], tones[1]))
	for k, tone := range tones {
		if r := stat.Correlation(modes[k][200:1800], tone[200:1800], nil); !(r > 0.995) {
			t.Errorf("mode %d correlates %.3f with its tone", k+1, r)
		}
	}
}

func TestWhatDoesNotOscillateIsAllTrend(t *testing.T) {
	for _, signal := range [][]float64{{3, 3, 3, 3}, {1, 2, 4, 8, 16}, {0, 1, 2, 1, 0}} {
		if modes, trend := Decompose(signal); len(modes) != 0 || !slices.Equal(trend, signal) {
			t.Errorf("%v: got modes %v and trend %v", signal, modes, trend)
		}
	}
}

func TestSplineEqualsGonums(t *testing.T) {
	xs, ys := []float64{0, 3, 4, 11, 19, 25}, []float64{1, -2, 0.5, 7, 3, -1}
	var ours spline
	for i, x := range xs {
		ours.addKnot(int(x), ys[i])
	}
	got := make([]float64, 26)
	ours.addTo(got, 1)
	var theirs interp.NaturalCubic
	if err := theirs.Fit(xs, ys); err != nil {
		t.Fatal(err)
	}
	for x, y := range got {
		if want := theirs.Predict(float64(x)); math.Abs(y-want) > 1e-9 {
			t.Errorf("at %d: got %g, want %g", x, y, want)
		}
	}
}
