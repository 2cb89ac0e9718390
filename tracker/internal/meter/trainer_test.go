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
	return &frontend.Step{Features: values[:dsp.FeatureCount], Bass: chroma[:12], Treble: chroma[12:], Activations: activations, FluxDelay: dsp.NewFlux(22050).Delay()}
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

func TestCellsAndPosteriorsEqualTheTrainers(t *testing.T) {
	const cells, firstEdge, cellSeconds = 72, 0.1031, 0.1573
	places, level := []placeChain{newPlaceChain(0), newPlaceChain(5)}, newLevelChain()
	h, d, model := new(history), new(describer), network.NewResidual(trainedLayers())
	for step := range 600 {
		h.add(patternStep(step))
	}
	var features [][]float32
	for cell := range cells {
		start := firstEdge + cellSeconds*float64(cell)
		features = append(features, slices.Clone(d.describe(h, start, start+cellSeconds)))
		outputs := model.Next(features[cell])
		for _, c := range []*chain{places[0].chain, places[1].chain, level} {
			c.step(outputs)
		}
	}
	want := readRows(t, "testdata/cells.json")
	wantNear(t, "the fourth cell", features[3], want[0], 1e-3)
	wantNear(t, "the last cell", features[cells-1], want[1], 1e-3)

	for row, want := range readRows(t, "testdata/posteriors.json") {
		var got []float32
		for _, p := range slices.Concat(places[row].posterior, level.posterior) {
			got = append(got, float32(math.Log(p)))
		}
		// The weights are rounded to 8 bits as they are loaded.
		wantNear(t, "the log posterior", got, want, 0.03*float64(slices.Max(want)-slices.Min(want)))
	}
}
