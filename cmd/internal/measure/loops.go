package main

import (
	"context"
	"errors"
	"math"
	"path/filepath"
	"slices"

	"github.com/entrain/entrain/stream/file"
	"github.com/entrain/entrain/tracker/accuracy"
	"github.com/entrain/entrain/tracker/tempo"
)

// cutBeats are the lengths of the excerpts. The last is not a loop, and is rightly given no tempo.
var cutBeats = []float64{4, 8, 4.6}

// loopTable gives the share of each kind of answer for excerpts that begin at the first bar after 20 s.
func loopTable(folders []string) (table, error) {
	t := newTable("beats", []string{"4", "8", "4.6"})
	for _, folder := range folders {
		means, err := meanPercent(folder, ".beats", scoreLoops)
		if err != nil {
			return nil, err
		}
		for i, answer := range []string{"within 1%", "half or double", "wrong", "no tempo"} {
			t.addColumn(filepath.Base(folder)+" "+answer, "%.0f", means[i*len(cutBeats):][:len(cutBeats)])
		}
	}
	return t, nil
}

func scoreLoops(audio string, truth []accuracy.Beat) ([]float64, error) {
	first := slices.IndexFunc(truth, func(beat accuracy.Beat) bool { return beat.T >= 20 && beat.BeatInBar <= 1 })
	if first < 0 || first+8 >= len(truth) {
		return nil, errors.New("has no two bars after 20 s")
	}
	start, period := truth[first].T, (truth[first+8].T-truth[first].T)/8
	scores := make([]float64, 4*len(cutBeats))
	for i, beats := range cutBeats {
		bpm, err := tempoBetween(audio, start, start+beats*period)
		if err != nil {
			return nil, err
		}
		answer, near := 2, func(factor float64) bool { return math.Abs(bpm*period/60/factor-1) < 0.01 }
		switch {
		case near(1):
			answer = 0
		case near(0.5), near(2):
			answer = 1
		case bpm == 0:
			answer = 3
		}
		scores[answer*len(cutBeats)+i] = 1
	}
	return scores, nil
}

// tempoBetween returns the tempo of a part of a recording, or 0.
func tempoBetween(audio string, from, to float64) (float64, error) {
	src, err := file.Open(context.Background(), audio)
	if err != nil {
		return 0, err
	}
	defer src.Close()
	format := src.Format()
	index := func(seconds float64) int { return int(seconds*float64(format.Rate)) * format.Channels }
	var samples []float32
	for len(samples) < index(to) {
		block, err := src.Read()
		if err != nil {
			return 0, err
		}
		samples = append(samples, block.Samples...)
	}
	analyzer, err := tempo.NewAnalyzer(format.Rate, format.Channels, tempo.Options{})
	if err != nil {
		return 0, err
	}
	analyzer.Process(samples[index(from):index(to)])
	estimate, _ := analyzer.Estimate("oscillator") // without one, its BPM is 0
	return estimate.BPM, nil
}
