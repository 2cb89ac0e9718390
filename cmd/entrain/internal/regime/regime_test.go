package regime

import (
	"math"
	"testing"

	"github.com/entrain/entrain/tracker/oscillator"
)

// width returns how much of the ratios from 0.2 to 2.2 a tongue covers.
func width(lock Lock, rates oscillator.Rates) (covered float64) {
	const step = 0.002
	for ratio := MinRatio + step/2; ratio < MaxRatio; ratio += step {
		if Drive(ratio, rates) == lock {
			covered += step
		}
	}
	return covered
}

func TestATongueWidensWithCoupling(t *testing.T) {
	for _, lock := range []Lock{{1, 1}, {2, 1}, {1, 2}, {3, 2}, {2, 3}} {
		var last float64
		for _, coupling := range []float64{0.3, 0.6, 0.9} {
			got := width(lock, oscillator.Rates{Phase: coupling})
			if got <= last {
				t.Errorf("%v is %.3f wide at a coupling of %g, and %.3f below it", lock, got, coupling, last)
			}
			last = got
		}
	}
}

// The circle map has a fixed point wherever the detuning is within η/2π.
func TestTheOneToOneTongueIsAsWideAsTheoryHasIt(t *testing.T) {
	for _, coupling := range []float64{0.2, 0.5, 1, 1.5} {
		if got, want := width(Lock{1, 1}, oscillator.Rates{Phase: coupling}), coupling/math.Pi; math.Abs(got-want) > 0.004 {
			t.Errorf("at a coupling of %g it is %.3f wide, want %.3f", coupling, got, want)
		}
	}
}

func TestAnAdaptingPeriodWidensTheTongue(t *testing.T) {
	fixed, adapting := width(Lock{1, 1}, oscillator.Rates{Phase: 0.5}), width(Lock{1, 1}, oscillator.Rates{Phase: 0.5, Period: 0.2})
	if adapting < 1.5*fixed {
		t.Errorf("it is %.3f wide, against %.3f with a fixed period", adapting, fixed)
	}
}

func TestAnIrrationalRatioDoesNotLockUnderWeakCoupling(t *testing.T) {
	if lock := Drive(math.Phi, oscillator.Rates{Phase: 0.2}); lock != (Lock{}) {
		t.Errorf("locked at %v", lock)
	}
}

func TestTheDiagramHoldsEachPointsLock(t *testing.T) {
	d, err := Survey(t.Context(), oscillator.Rates{}, 10, 5)
	if err != nil {
		t.Fatal(err)
	}
	for column, want := range map[int]Lock{1: {1, 2}, 4: {1, 1}, 6: {3, 2}, 9: {2, 1}} {
		if got := d.Locks[2][column]; got != want {
			t.Errorf("at a ratio of %.1f and a coupling of %g: got %v, want %v", d.Ratio(column), d.Coupling(2), got, want)
		}
	}
}
