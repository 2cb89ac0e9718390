package accuracy_test

import (
	"slices"
	"testing"

	"github.com/entrain/entrain/tracker/accuracy"
)

// bars returns beats half a second apart, of which the first starts a bar.
func bars(from, until float64, beatsPerBar int) (beats []accuracy.Beat) {
	for n := 0; from+float64(n)/2 < until; n++ {
		beats = append(beats, accuracy.Beat{T: from + float64(n)/2, BeatInBar: n%beatsPerBar + 1})
	}
	return beats
}

func TestNeedlessBreaks(t *testing.T) {
	steady, cut := bars(0, 120, 4), append(bars(0, 60, 4), bars(60.25, 120, 4)...)
	for name, c := range map[string]struct {
		truth, found []accuracy.Beat
		want         []float64
	}{
		"no stumble":                {steady, steady, nil},
		"a waltz":                   {bars(0, 120, 3), bars(0, 120, 3), nil},
		"a slip to the off-beat":    {steady, cut, []float64{60.25}},
		"a recount":                 {steady, append(bars(0, 41, 4), bars(41, 120, 4)...), []float64{41}},
		"a short gap, counted once": {steady, append(bars(0, 40, 4), bars(44, 120, 4)...), []float64{44}},
		"just after the start":      {steady, append(bars(0, 11, 4), bars(11, 120, 4)...), nil},
		"just after a cut":          {cut, append(bars(0, 64, 4), bars(64.25, 120, 4)...), nil},
		"long after a cut":          {cut, append(bars(0, 90, 4), bars(90.25, 120, 4)...), []float64{90.25}},
	} {
		if got := accuracy.NeedlessBreaks(c.truth, c.found); !slices.Equal(got, c.want) {
			t.Errorf("%s: breaks at %v, want %v", name, got, c.want)
		}
	}
}
