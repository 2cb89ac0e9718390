package meter

import (
	"encoding/json"
	"math"
	"os"
	"slices"
	"testing"

	"github.com/entrain/entrain/dsp"
	"github.com/entrain/entrain/tracker/internal/frontend"
	"github.com/entrain/entrain/tracker/internal/network"
	"github.com/entrain/entrain/tracker/internal/salience"
)

// patternStep is the input of training/reference.py.
func patternStep(step int) *frontend.Step {
	pattern := func(i int) float32 { return float32((step%23*37+i*i*11+step*i%7*29)%129)/64 - 1 }
	values, activations := make([]float32, dsp.FeatureCount+24), new(salience.Activations)
	for i := range values {
		values[i] = max(pattern(i), 0)
	}
	for i := range activations {
		activations[i] = pattern(i)
	}
	chroma := values[dsp.FeatureCount:]
	return &frontend.Step{Features: values[:dsp.FeatureCount], Bass: chroma[:12], Treble: chroma[12:], Activations: activations}
}

func readRows(t *testing.T, path string) (rows [][]float32) {
	t.Helper()
	file, err := os.ReadFile(path)
	if err == nil {
		err = json.Unmarshal(file, &rows)
	}
	if err != nil {
		t.Fatal(err)
	}
	return rows
}

func wantNear(t *testing.T, what string, got, want []float32, tolerance float64) {
	t.Helper()
	if len(got) != len(want) {
		t.Fatalf("%s: %d values, and the trainer has %d", what, len(got), len(want))
	}
	for i := range want {
		if !(math.Abs(float64(got[i]-want[i])) < tolerance) {
			t.Fatalf("%s, value %d: %g, and the trainer has %g", what, i, got[i], want[i])
		}
	}
}

func TestCellsAndEvidenceEqualTheTrainers(t *testing.T) {
	const cells, firstEdge, cellSeconds = 72, 0.1031, 0.1573
	h, d, e, model := new(history), new(describer), new(evidence), network.NewResidual(trainedLayers())
	for step := range 600 {
		h.add(patternStep(step))
	}
	var features [][]float32
	for cell := range cells {
		start := firstEdge + cellSeconds*float64(cell)
		features = append(features, slices.Clone(d.describe(h, start, start+cellSeconds)))
		e.add(model.Next(features[cell]), 0)
	}
	want := readRows(t, "testdata/cells.json")
	wantNear(t, "the fourth cell", features[3], want[0], 1e-3)
	wantNear(t, "the last cell", features[cells-1], want[1], 1e-3)

	sums, wantSums := slices.Concat(e.beat[:], e.barOfFour[:], e.barOfThree[:], e.fourBars[:], e.eightBars[:], e.level[:]), readRows(t, "testdata/evidence.json")[0]
	// The weights are rounded to 8 bits as they are loaded.
	wantNear(t, "the evidence", sums, wantSums, 0.03*float64(slices.Max(wantSums)-slices.Min(wantSums)))
}
