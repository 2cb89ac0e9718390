package oscillator

import (
	"fmt"
	"math"
	"testing"
)

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s = %.9g, want %.9g", what, got, want)
	}
}

// The values of I₀ and I₁ are those of the standard tables.
func TestBesselRatioAndItsInverse(t *testing.T) {
	for _, c := range []struct{ kappa, i0, i1 float64 }{
		{1, 1.266065878, 0.565159104},
		{2, 2.279585302, 1.590636855},
		{5, 27.23987182, 24.33564214},
		{10, 2815.716628, 2670.988304},
	} {
		near(t, fmt.Sprintf("A(%g)", c.kappa), besselRatio(c.kappa), c.i1/c.i0, 1e-8)
		near(t, fmt.Sprintf("A⁻¹(A(%g))", c.kappa), focusFor(c.i1/c.i0), c.kappa, 0.0011)
	}
	near(t, "focus below the table", focusFor(-1), 1, 0)
	near(t, "focus above the table", focusFor(1), 10, 0)
}

func TestCoupling(t *testing.T) {
	near(t, "F(¼, 0)", coupling(0.25, 0), 1/(2*math.Pi), 1e-12)
	near(t, "F(¼, 2)", coupling(0.25, 2), 0.0215393, 1e-7)    // e⁻² / 2π
	near(t, "F(−⅙, 4)", coupling(-1./6, 4), -0.0186536, 1e-7) // −e⁻² · (√3/2) / 2π
	near(t, "slope at κ = 8", coupling(1e-6, 8)/1e-6, 1, 1e-6)
}

func TestOneLateOnsetFollowsTheEquations(t *testing.T) {
	o := New(0.5, ReferenceRates())
	o.Advance(0.5 * (1 + 1./6))
	o.Entrain(o.Phase(), 1)
	// s = 0.9·cos 60° = 0.45, which A reaches at κ = 1.011; F = exp(−κ/2)·sin 60° / 2π.
	const pull = 0.0831408
	near(t, "κ", o.Kappa(), 1.011, 1e-9)
	near(t, "φ", o.Phase(), 1./6-pull, 1e-6)
	near(t, "p", o.Period(), 0.5*(1+pull), 1e-6)
}

func TestLocksToAPulseTrainAndFocuses(t *testing.T) {
	for _, period := range []float64{0.45, 0.55} {
		o := New(0.5, ReferenceRates())
		for range 40 {
			o.Advance(period)
			o.Entrain(o.Phase(), 1)
		}
		near(t, "p", o.Period(), period, 1e-6)
		near(t, "position", o.Position(), 40, 1e-6)
		near(t, "A(κ)", besselRatio(o.Kappa()), maxSynchrony, 1e-4)
	}
}

func TestWithoutFocusItIsTheCircleMap(t *testing.T) {
	o, phase := New(1, Rates{Phase: 0.8}), 0.0
	for range 20 {
		o.Advance(1.3)
		o.Entrain(o.Phase(), 1)
		phase += 1.3
		phase -= 0.8 * math.Sin(2*math.Pi*phase) / (2 * math.Pi)
	}
	near(t, "position", o.Position(), phase, 1e-9)
}

func TestEventsAtFractionsOfABeat(t *testing.T) {
	o := New(0.6, Rates{Phase: 1, Period: 1})
	o.Advance(0.6 * (1.5 + 0.125)) // a quarter of p/2 late
	if o.EntrainAt(2, 2, 1) || o.EntrainAt(4, 3, 1) {
		t.Error("an onset outside the window was taken")
	}
	near(t, "position after ignored onsets", o.Position(), 1.625, 1e-12)
	if !o.EntrainAt(3, 2, 1) {
		t.Fatal("an onset inside the window was ignored")
	}
	near(t, "position", o.Position(), 1.625-1/(4*math.Pi), 1e-12)
	near(t, "p", o.Period(), 0.6*(1+1/(2*math.Pi)), 1e-12)
}

func TestPulseNarrowsWithGamma(t *testing.T) {
	o := New(1, Rates{})
	near(t, "on the beat", o.Pulse(3), 1, 0)
	o.Advance(0.25)
	near(t, "γ = 1", o.Pulse(1), 0.2384058, 1e-7)
	near(t, "γ = 3", o.Pulse(3), 0.0049452, 1e-7)
}

func TestFirstBar(t *testing.T) {
	const period, start = 0.47, 0.2
	var onsets []Onset
	for eighth := range 9 {
		onsets = append(onsets, Onset{T: start + float64(eighth)*period/2, Strength: 1 - 0.6*float64(eighth%2)})
	}
	near(t, "period", FirstPeriod(onsets, 0.28, 1.1), period, 0.002)
	near(t, "phase of the beat", Wrap((FirstBeat(onsets, period)-start)/period), 0, 1e-9)
	near(t, "period of one onset", FirstPeriod(onsets[:1], 0.28, 1.1), 0, 0)
}

func Example() {
	o := New(0.5, ReferenceRates())
	for range 16 {
		o.Advance(60.0 / 128)
		o.Entrain(o.Phase(), 1)
	}
	fmt.Printf("%.1f BPM, κ %.1f\n", 60/o.Period(), o.Kappa())
	// Output: 128.0 BPM, κ 8.6
}
