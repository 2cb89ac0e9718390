package main

import (
	"path/filepath"
	"strconv"
	"strings"

	"github.com/entrain/entrain/dsp/novelty"
	"github.com/entrain/entrain/tracker/accuracy"
)

// An onset is right within 50 ms. Stretching time by this much makes that the window of a beat.
const stretch = accuracy.Window / 0.05

// onsetTable gives the F-measure of each curve with each picker.
func (p program) onsetTable(folders []string) (table, error) {
	t := newTable("curve", novelty.Names())
	for _, folder := range folders {
		for _, picker := range novelty.PickerNames() {
			means, err := meanPercent(folder, ".onsets", func(audio string, marks []accuracy.Beat) ([]float64, error) {
				return p.scoreOnsets(audio, marks, picker)
			})
			if err != nil {
				return nil, err
			}
			t.addColumn(filepath.Base(folder)+" F, "+picker, "%.1f", means)
		}
	}
	return t, nil
}

func (p program) scoreOnsets(audio string, marks []accuracy.Beat, picker string) ([]float64, error) {
	var truth, scores []float64
	for _, mark := range marks {
		truth = append(truth, stretch*mark.T)
	}
	for _, curve := range novelty.Names() {
		printed, err := p.output("onsets", "--novelty", curve, "--picker", picker, "--", audio)
		if err != nil {
			return nil, err
		}
		var found []float64
		for field := range strings.FieldsSeq(string(printed)) {
			seconds, err := strconv.ParseFloat(field, 64)
			if err != nil {
				return nil, err
			}
			found = append(found, stretch*seconds)
		}
		scores = append(scores, accuracy.FMeasure(truth, found))
	}
	return scores, nil
}
