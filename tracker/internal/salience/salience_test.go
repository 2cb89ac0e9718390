package salience

import (
	"encoding/json"
	"math"
	"os"
	"testing"

	"github.com/entrain/entrain/dsp"
)

// pattern is the input of training/reference.py.
func pattern(step int) []float32 {
	features := make([]float32, dsp.FeatureCount)
	for i := range features {
		features[i] = max(float32((step%23*37+i*i*11+step*i%7*29)%129)/64-1, -0.125)
	}
	return features
}

func TestInferenceEqualsTheTrainers(t *testing.T) {
	file, err := os.ReadFile("testdata/trainer.json")
	if err != nil {
		t.Fatal(err)
	}
	var want []Activations
	if err := json.Unmarshal(file, &want); err != nil || len(want) == 0 {
		t.Fatalf("%d rows in the file: %v", len(want), err)
	}
	const every = 100
	model := New()
	for step := range every * len(want) {
		got := model.Next(pattern(step))
		if step%every != every-1 {
			continue
		}
		var off, size float64
		for i, value := range want[step/every] {
			off, size = math.Hypot(off, float64(got[i]-value)), math.Hypot(size, float64(value))
		}
		if !(off < 0.03*size) { // the weights are rounded to 8 bits
			t.Errorf("step %d differs from the trainer's by %.3f of its size", step, off/size)
		}
	}
}

func TestWeightsAreSmallAndFitTheFeatures(t *testing.T) {
	if len(weights) >= 500_000 {
		t.Errorf("the weights take %d bytes", len(weights))
	}
	layers := trainedLayers()
	if got := layers[0].Inputs(); got != dsp.FeatureCount {
		t.Errorf("the model takes %d features, and there are %d", got, dsp.FeatureCount)
	}
	if got := layers[len(layers)-1].Outputs(); got != len(Activations{}) {
		t.Errorf("the model has %d outputs, and the activations %d", got, len(Activations{}))
	}
}
