package evaluation

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/entrain/entrain/tracker/accuracy"
)

// every returns beats that far apart, from one time until before another.
func every(gap, from, to float64) (beats []accuracy.Beat) {
	for t := from; t < to; t += gap {
		beats = append(beats, accuracy.Beat{T: t})
	}
	return beats
}

func withConfidence(confidence float64, plain []accuracy.Beat) (beats []beat) {
	for _, b := range plain {
		beats = append(beats, beat{b, confidence})
	}
	return beats
}

func TestOnlyASettledChangeOfLevelIsAFlip(t *testing.T) {
	truth := every(0.5, 0, 40)
	for name, c := range map[string]struct {
		found []accuracy.Beat
		want  int
	}{
		"no beats":                {nil, 0},
		"half tempo throughout":   {every(1, 0, 40), 0},
		"a change in the warm-up": {slices.Concat(every(0.25, 0, 5), every(0.5, 5, 40)), 0},
		"two missed beats":        {slices.Concat(every(0.5, 0, 10), every(1, 10, 12), every(0.5, 12, 40)), 0},
		"a slip to the off-beat":  {slices.Concat(every(0.5, 0, 10), every(0.5, 10.25, 40)), 0},
		"lost and found":          {slices.Concat(every(0.5, 0, 10), every(0.6, 10, 20), every(0.5, 20, 40)), 0},
		"doubled after a silence": {slices.Concat(every(0.5, 0, 10), every(0.25, 20, 40)), 1},
		"halved and back":         {slices.Concat(every(0.5, 0, 10), every(1, 10, 20), every(0.5, 20, 40)), 2},
	} {
		if got := countFlips(truth, c.found); got != c.want {
			t.Errorf("%s: got %d flips, want %d", name, got, c.want)
		}
	}
	faster := slices.Concat(every(0.5, 0, 20), every(0.25, 20, 40))
	if got := countFlips(faster, faster); got != 0 {
		t.Errorf("following the music's own change gave %d flips", got)
	}
}

func TestAClipInAJoinedStreamIsJudgedFromFiveSecondsAfterItsCut(t *testing.T) {
	// The old tempo lingers for 4 s, and the next clip has another.
	stream := withConfidence(1, slices.Concat(every(0.7, 0, 104), every(0.5, 104, 120), every(0.3, 120, 130)))
	place := span{100, 120}
	if got := place.judge(clip{truth: every(0.5, 0, 20)}, stream).scores; got.F != 1 || got.CMLt != 1 || got.Acc1 != 1 {
		t.Errorf("got %+v", got)
	}
	if got := beatsAMinute([]clipResult{place.judge(clip{}, stream)}); got != 120 {
		t.Errorf("got %g beats a minute, want 120", got)
	}
}

func TestCalibrationCountsTheRightBeatsAtEachConfidence(t *testing.T) {
	found := slices.Concat(withConfidence(0.25, every(0.25, 0, 5)), withConfidence(1, every(0.5, 5, 30)))
	var printed strings.Builder
	err := Calibration([]Result{
		{tracker: "ours", clips: []clipResult{judge(clip{truth: every(0.5, 0, 10)}, found, 0), judge(clip{}, found, 30)}},
		{tracker: "unsure", clips: []clipResult{judge(clip{truth: every(0.5, 0, 10)}, withConfidence(math.NaN(), every(0.5, 0, 10)), 0)}},
	}).WriteText(&printed)
	want := `| tracker | confidence | beats | mean confidence (%) | right (%) |
| ------- | ---------- | ----: | ------------------: | --------: |
| ours    | 0.2 to 0.3 |    20 |                25.0 |      50.0 |
| ours    | 0.9 to 1.0 |    10 |               100.0 |     100.0 |
`
	if err != nil || printed.String() != want {
		t.Errorf("got %v and\n%s", err, printed.String())
	}
}

func FuzzTrackerOutput(f *testing.F) {
	f.Add("1.5\n0.5 1\n")
	f.Add(`{"type":"state","t":1}` + "\n" + `{"type":"beat","t":6,"bpm":120,"confidence":0.5,"beat_in_bar":1}`)
	f.Fuzz(func(t *testing.T, printed string) {
		found, err := parseOutput(printed)
		if err != nil {
			return
		}
		result := judge(clip{truth: every(0.5, 0, 10)}, found, 0)
		Calibration([]Result{{clips: []clipResult{result}}})
		if s := result.scores; !(s.F >= 0 && s.F <= 1 && s.CMLt >= 0 && s.CMLt <= s.AMLt && s.AMLt <= 1) {
			t.Errorf("got %+v", s)
		}
	})
}
