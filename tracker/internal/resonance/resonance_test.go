package resonance

import (
	"encoding/json"
	"math"
	"os"
	"testing"

	"github.com/entrain/entrain/dsp"
)

func TestStepEqualsTheTrainers(t *testing.T) {
	file, err := os.ReadFile("testdata/trainer.json")
	if err != nil {
		t.Fatal(err)
	}
	var want [][phases]float64 // every ninth row
	if err := json.Unmarshal(file, &want); err != nil || len(want) == 0 {
		t.Fatalf("%d rows in the file: %v", len(want), err)
	}
	m := New()
	for step := range 600 {
		var e Evidence // the input of training/reference.py
		for i := range e {
			e[i] = float32((step%23*37+i*i*11+step*i%7*29)%129)/64 - 1
		}
		m.Step(&e)
	}
	for n, row := range want {
		for c, weight := range row {
			if got := float64(m.rings[9*n].Cells()[c] / m.total); !(math.Abs(got/weight-1) < 1e-3) {
				t.Fatalf("row %d, cell %d: %g, and the trainer has %g", 9*n, c, got, weight)
			}
		}
	}
}

func TestRowsSpanTheTempi(t *testing.T) {
	if slowest, fastest := 60/periodOf(0), 60/periodOf(rows-1); math.Abs(slowest-SlowestBPM)+math.Abs(fastest-FastestBPM) > 1e-9 {
		t.Errorf("the rows run from %g to %g BPM", slowest, fastest)
	}
}

// click plays bare onsets, the first at time 0, and returns the phase at the end.
func click(m *Map, period, seconds float64) float64 {
	steps := int(seconds * dsp.StepRate)
	for step := 1; step <= steps; step++ {
		var e Evidence
		sinceClick := wrap(float64(step)/dsp.StepRate/period) * period
		for r := range ranges {
			for _, c := range []int{phases - 1, 0, 1} {
				if e[r*phases+c] = -1; math.Abs(sinceClick) < 0.015 {
					e[r*phases+c] = 4
				}
			}
		}
		m.Step(&e)
	}
	return wrap(float64(steps) / dsp.StepRate / period)
}

func TestFindsEachNewPulse(t *testing.T) {
	m := New()
	for _, bpm := range []float64{124, 141, 97, 174, 66} {
		phase := click(m, 60/bpm, 12)
		best := m.Best(Mode{})
		if math.Abs(best.Period*bpm/60-1) > 0.02 || math.Abs(wrap(best.Phase-phase)) > 0.06 || best.Weight < 0.5 {
			t.Errorf("%g BPM at phase %.2f: found %.1f at %.2f, weighing %.2f", bpm, phase, 60/best.Period, best.Phase, best.Weight)
		}
	}
}

func TestSeatedPulseIsReadBack(t *testing.T) {
	m := New()
	click(m, 0.4, 1)
	m.Seat(Pulse{Period: 0.5, Phase: 0.3}, 0.999)
	if got := m.Near(Pulse{Period: 0.505, Phase: 0.28}); math.Abs(got.Period-0.5) > 0.002 || math.Abs(got.Phase-0.3) > 0.005 {
		t.Errorf("read back %+v", got)
	}
	if on, off := m.Expects(0.35, 0.07), m.Expects(0.6, 0.07); on < 0.98 || off > 0.02 {
		t.Errorf("expects the next beat with %.3f, and the off-beat with %.3f", on, off)
	}
}

func TestWithoutEvidenceABeatIsExpectedByChance(t *testing.T) {
	var want float64
	for k := range rows {
		want += 0.14 / periodOf(float64(k)) / rows
	}
	if got := New().Expects(0.3, 0.07); math.Abs(got-want) > 1e-6 {
		t.Errorf("got %g, want %g", got, want)
	}
}
