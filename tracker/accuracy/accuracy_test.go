package accuracy_test

import (
	"fmt"
	"math"
	"testing"

	"github.com/entrain/entrain/tracker/accuracy"
)

// grid returns beats in bars of four, from first to before 25 s.
func grid(first, gap float64) []accuracy.Beat {
	var beats []accuracy.Beat
	for n := 0; first+float64(n)*gap < 25; n++ {
		beats = append(beats, accuracy.Beat{T: first + float64(n)*gap, BeatInBar: n%4 + 1})
	}
	return beats
}

func ExampleScore() {
	truth, halfTempo := grid(0, 0.5), grid(0, 1)
	s := accuracy.Score(truth, halfTempo)
	fmt.Printf("F %.2f, CMLt %.0f, AMLt %.0f, Acc1 %.0f, Acc2 %.0f\n", s.F, s.CMLt, s.AMLt, s.Acc1, s.Acc2)
	// Output: F 0.67, CMLt 0, AMLt 1, Acc1 0, Acc2 1
}

func TestScoresWorkedOutByHand(t *testing.T) {
	truth := grid(0, 0.5) // 40 beats and 10 bars are scored
	for name, c := range map[string]struct {
		found []accuracy.Beat
		want  accuracy.Scores
	}{
		"right":            {truth, accuracy.Scores{F: 1, CMLt: 1, AMLt: 1, Acc1: 1, Acc2: 1, DownbeatF: 1}},
		"nothing":          {nil, accuracy.Scores{}},
		"60 ms late":       {grid(0.06, 0.5), accuracy.Scores{F: 1, CMLt: 1, AMLt: 1, Acc1: 1, Acc2: 1, DownbeatF: 1}},
		"80 ms late":       {grid(0.08, 0.5), accuracy.Scores{CMLt: 1, AMLt: 1, Acc1: 1, Acc2: 1}},
		"off-beat":         {grid(0.25, 0.5), accuracy.Scores{AMLt: 39.0 / 40, Acc1: 1, Acc2: 1}},
		"double":           {grid(0, 0.25), accuracy.Scores{F: 2.0 / 3, AMLt: 79.0 / 80, Acc2: 1, DownbeatF: 2.0 / 3}},
		"a third":          {grid(0, 1.5), accuracy.Scores{F: 26.0 / 53, Acc2: 1, DownbeatF: 8.0 / 14}},
		"wrong bar":        {grid(0.5, 0.5), accuracy.Scores{F: 1, CMLt: 1, AMLt: 1, Acc1: 1, Acc2: 1}},
		"late to the beat": {truth[30:], accuracy.Scores{F: 2.0 / 3, CMLt: 0.5, AMLt: 0.5, Acc1: 1, Acc2: 1, DownbeatF: 2.0 / 3}},
	} {
		if got := accuracy.Score(truth, c.found); fmt.Sprintf("%.6f", got) != fmt.Sprintf("%.6f", c.want) {
			t.Errorf("%s: got %+v, want %+v", name, got, c.want)
		}
	}
	if got := accuracy.Score([]accuracy.Beat{{T: 6}, {T: 7}}, truth); !math.IsNaN(got.DownbeatF) {
		t.Errorf("without true bars, downbeat F is %g", got.DownbeatF)
	}
}

func TestATrueBeatIsFoundOnceAndNoPairIsLost(t *testing.T) {
	// Pairing 1.06 with its nearest, 1.1, would leave 1.16 with none.
	if got := fmt.Sprint(accuracy.Hits([]float64{1, 1.1, 2}, []float64{1.06, 1.16, 1.98, 2.02})); got != "[true true true false]" {
		t.Errorf("got %s", got)
	}
}

func TestTempoPrefersTheTrackersWordAndPassesOverGaps(t *testing.T) {
	if got := accuracy.Tempo([]accuracy.Beat{{T: 1, BPM: 60}, {T: 2, BPM: 60}, {T: 3, BPM: 100}, {T: 4, BPM: 102}}); got != 101 {
		t.Errorf("from the beats' own tempi: %g", got)
	}
	beats := grid(0, 0.5)
	if got := accuracy.Tempo(append(beats[:35:35], beats[42:]...)); got != 120 {
		t.Errorf("across a gap: %g", got)
	}
}
