package main

import (
	"context"
	"path/filepath"

	"github.com/entrain/entrain/cmd/entrain/internal/recording"
	"github.com/entrain/entrain/dsp/novelty"
	"github.com/entrain/entrain/stream/annotation"
	"github.com/entrain/entrain/tracker/accuracy"
)

// An onset is right within 50 ms. Stretching time by this much makes that the window of a beat.
const stretch = accuracy.Window / 0.05

// onsetTable gives the F-measure of each curve with each picker.
func onsetTable(ctx context.Context, folders []string) (table, error) {
	t := newTable("curve", novelty.Names())
	for _, folder := range folders {
		for _, picker := range novelty.PickerNames() {
			means, err := meanPercent(ctx, folder, ".onsets", func(ctx context.Context, audio, annotations string) ([]float64, error) {
				return scoreOnsets(ctx, audio, annotations, picker)
			})
			if err != nil {
				return nil, err
			}
			t.addColumn(filepath.Base(folder)+" F, "+picker, "%.1f", means)
		}
	}
	return t, nil
}

func scoreOnsets(ctx context.Context, audio, annotations, picker string) ([]float64, error) {
	marks, err := annotation.Read(annotations)
	if err != nil {
		return nil, err
	}
	var truth, scores []float64
	for _, mark := range marks {
		truth = append(truth, stretch*mark.T)
	}
	for _, curve := range novelty.Names() {
		var found []float64
		if _, err := recording.Onsets(ctx, audio, curve, picker, func(seconds float64) error {
			found = append(found, stretch*seconds)
			return nil
		}); err != nil {
			return nil, err
		}
		scores = append(scores, accuracy.FMeasure(truth, found))
	}
	return scores, nil
}
