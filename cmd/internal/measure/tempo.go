package main

import (
	"bytes"
	"encoding/json"
	"math"
	"path/filepath"
	"strings"

	"github.com/entrain/entrain/stream/synth"
	"github.com/entrain/entrain/tracker/accuracy"
	"github.com/entrain/entrain/tracker/tempo"
)

// tempoTable gives each method's Acc1 and Acc2 on each folder. "No tempo" counts as wrong.
func (p program) tempoTable(methods, folders []string) (table, error) {
	t := newTable("method", methods)
	for _, folder := range folders {
		means, err := meanPercent(folder, ".beats", func(audio string, truth []accuracy.Beat) ([]float64, error) {
			return p.scoreTempo(audio, truth, methods)
		})
		if err != nil {
			return nil, err
		}
		t.addColumn(filepath.Base(folder)+" Acc1", "%.1f", means[:len(methods)])
		t.addColumn(filepath.Base(folder)+" Acc2", "%.1f", means[len(methods):])
	}
	return t, nil
}

// scoreTempo returns each method's Acc1, and then each one's Acc2.
func (p program) scoreTempo(audio string, truth []accuracy.Beat, methods []string) ([]float64, error) {
	printed, err := p.output("tempo", "--json", "--method", strings.Join(methods, ","), "--", audio)
	if err != nil {
		return nil, err
	}
	var acc1, acc2 []float64
	for line := range bytes.Lines(printed) {
		var answer struct{ BPM float64 }
		if err := json.Unmarshal(line, &answer); err != nil {
			return nil, err
		}
		scores := accuracy.Score(truth, []accuracy.Beat{{BPM: answer.BPM}})
		acc1, acc2 = append(acc1, scores.Acc1), append(acc2, scores.Acc2)
	}
	return append(acc1, acc2...), nil
}

// steadyTable gives each method's largest error on steady synthesised music of every style, at
// whichever metrical level it counts.
func steadyTable() (table, error) {
	const seconds, seeds = 30, 5
	methods := tempo.Methods()
	worst, wrong := make([]float64, len(methods)), make([]float64, len(methods))
	for _, style := range synth.Styles() {
		for seed := uint64(1); seed <= seeds; seed++ {
			music := synth.Render(synth.Spec{Style: style, Seconds: seconds, Seed: seed})
			analyzer, err := tempo.NewAnalyzer(music.Rate, 1, tempo.Options{Methods: methods})
			if err != nil {
				return nil, err
			}
			analyzer.Process(music.Samples)
			for i, method := range methods {
				estimate, err := analyzer.Estimate(method)
				if err != nil || accuracy.Score([]accuracy.Beat{{BPM: music.Beats[0].BPM}}, []accuracy.Beat{{BPM: estimate.BPM}}).Acc2 == 0 {
					wrong[i]++
					continue
				}
				worst[i] = max(worst[i], offLevel(estimate.BPM, music.Beats[0].BPM))
			}
		}
	}
	t := newTable("method", methods)
	t.addColumn("largest error (BPM)", "%.3f", worst)
	t.addColumn("pieces with a wrong tempo or none", "%.0f", wrong)
	return t, nil
}

// offLevel returns how far bpm is from the nearest multiple or fraction of the truth.
func offLevel(bpm, truth float64) float64 {
	if bpm > truth {
		return math.Abs(bpm - truth*math.Round(bpm/truth))
	}
	return math.Abs(bpm - truth/math.Round(truth/bpm))
}
