package main

import (
	"strconv"
	"strings"
	"testing"

	"github.com/entrain/entrain/dsp/novelty"
	"github.com/entrain/entrain/stream/synth"
	"github.com/entrain/entrain/tracker/accuracy"
)

func TestOnsetsOfEveryCurveIncludeTheKickDrum(t *testing.T) {
	path, music := saveMusic(t, "house.wav", synth.Spec{Style: synth.House, Seconds: 8, Rate: 22050, Seed: 3})
	printed := map[string]bool{}
	for _, curve := range novelty.Names() {
		got := finish(t, entrain(t, "onsets", "--novelty", curve, path))
		var onsets []float64
		for line := range strings.Lines(got.stdout) {
			seconds, err := strconv.ParseFloat(strings.TrimSpace(line), 64)
			if err != nil {
				t.Fatal(err)
			}
			onsets = append(onsets, seconds)
		}
		missed := 0
		for _, found := range accuracy.Hits(onsets, music.Times()) {
			if !found {
				missed++
			}
		}
		if got.status != 0 || missed > 1 || len(onsets) > 5*len(music.Beats) || printed[got.stdout] {
			t.Errorf("%s missed %d beats with %d onsets, or printed another curve's: %+v", curve, missed, len(onsets), got)
		}
		printed[got.stdout] = true
	}
}
