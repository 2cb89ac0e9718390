package evaluation

import (
	"testing"

	"github.com/entrain/entrain/tracker/accuracy"
)

func TestTheLockIsTheFirstRunOfRightBeats(t *testing.T) {
	evenly := func(from, gap, until float64) (beats []accuracy.Beat) {
		for at := from; at <= until; at += gap {
			beats = append(beats, accuracy.Beat{T: at})
		}
		return beats
	}
	truth := evenly(1, 0.5, 21)
	for name, c := range map[string]struct {
		found []accuracy.Beat
		want  float64
	}{
		"right from the third beat":  {evenly(2, 0.5, 21), 1},
		"on the off-beat at first":   {append(evenly(1.25, 0.5, 6), evenly(7, 0.5, 21)...), 6},
		"at half the tempo at first": {append(evenly(1, 1, 8), evenly(9, 0.5, 21)...), 8},
		"at twice the tempo":         {evenly(1, 0.25, 21), 20},
		"three right beats":          {evenly(2, 0.5, 3), 20},
	} {
		if got := secondsToLock(truth, c.found); got != c.want {
			t.Errorf("%s: %g s, want %g", name, got, c.want)
		}
	}
}
