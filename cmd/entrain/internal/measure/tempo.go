package main

import (
	"context"
	"math"
	"path/filepath"

	"github.com/entrain/entrain/cmd/entrain/internal/recording"
	"github.com/entrain/entrain/cmd/entrain/internal/survey"
	"github.com/entrain/entrain/stream/annotation"
	"github.com/entrain/entrain/stream/synth"
	"github.com/entrain/entrain/tracker/accuracy"
	"github.com/entrain/entrain/tracker/tempo"
)

// tempoTable gives each method's Acc1 and Acc2 on each folder. "No tempo" counts as wrong.
func tempoTable(ctx context.Context, methods, folders []string) (table, error) {
	t := newTable("method", methods)
	for _, folder := range folders {
		means, err := meanPercent(ctx, folder, ".beats", func(ctx context.Context, audio, annotations string) ([]float64, error) {
			return scoreTempo(ctx, audio, annotations, methods)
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
func scoreTempo(ctx context.Context, audio, annotations string, methods []string) ([]float64, error) {
	truth, err := annotation.Read(annotations)
	if err != nil {
		return nil, err
	}
	result := survey.Ask(ctx, recording.Entry{Path: audio}, tempo.Options{Methods: methods})
	var acc1, acc2 []float64
	for _, answer := range result.Answers {
		scores := accuracy.Score(truth, []accuracy.Beat{{BPM: answer.BPM}})
		acc1, acc2 = append(acc1, scores.Acc1), append(acc2, scores.Acc2)
	}
	return append(acc1, acc2...), result.Err
}

// steadyTable gives each method's largest error on steady synthesised music of every style, at
// whichever metrical level it counts.
func steadyTable(ctx context.Context) (table, error) {
	const seconds, seeds = 30, 5
	methods := tempo.Methods()
	worst, astray := make([]float64, len(methods)), make([]float64, len(methods))
	for _, style := range synth.Styles() {
		for seed := uint64(1); seed <= seeds && ctx.Err() == nil; seed++ {
			music := synth.Render(synth.Spec{Style: style, Seconds: seconds, Seed: seed})
			analyzer, err := tempo.NewAnalyzer(music.Rate, 1, tempo.Options{Methods: methods})
			if err != nil {
				return nil, err
			}
			analyzer.Process(music.Samples)
			for i, method := range methods {
				estimate, err := analyzer.Estimate(method)
				if err != nil || accuracy.Score([]accuracy.Beat{{BPM: music.Beats[0].BPM}}, []accuracy.Beat{{BPM: estimate.BPM}}).Acc2 == 0 {
					astray[i]++
					continue
				}
				worst[i] = max(worst[i], offLevel(estimate.BPM, music.Beats[0].BPM))
			}
		}
	}
	t := newTable("method", methods)
	t.addColumn("largest error (BPM)", "%.3f", worst)
	t.addColumn("pieces with a wrong tempo or none", "%.0f", astray)
	return t, ctx.Err()
}

// offLevel returns how far bpm is from the nearest multiple or fraction of the truth.
func offLevel(bpm, truth float64) float64 {
	if bpm > truth {
		return math.Abs(bpm - truth*math.Round(bpm/truth))
	}
	return math.Abs(bpm - truth/math.Round(truth/bpm))
}
