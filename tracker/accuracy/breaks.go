package accuracy

import (
	"math"
	"slices"
)

const (
	unevenGap    = 0.15 // as a share of the gap before
	breakSeconds = 5.0  // breaks that come closer together count as one
	// A break is needless unless the music itself broke, or began, within these seconds of it.
	excusedBefore, excusedAfter = 1.0, 20.0
)

// NeedlessBreaks returns the times at which the found beats stumble although the true ones do not:
// the gap between beats changes by over 15%, or the count of the bar skips.
func NeedlessBreaks(truth, found []Beat) []float64 {
	causes := append(breaks(truth), 0)
	return slices.DeleteFunc(breaks(found), func(t float64) bool {
		return slices.ContainsFunc(causes, func(cause float64) bool { return t > cause-excusedBefore && t < cause+excusedAfter })
	})
}

func breaks(beats []Beat) (times []float64) {
	for i := 2; i < len(beats); i++ {
		first, last, beat := beats[i-2], beats[i-1], beats[i]
		uneven := math.Abs((beat.T-last.T)/(last.T-first.T)-1) > unevenGap
		if (uneven || skips(last, beat)) && (len(times) == 0 || beat.T > times[len(times)-1]+breakSeconds) {
			times = append(times, beat.T)
		}
	}
	return times
}

// skips reports that a beat's place in its bar does not follow the last one's. Where the length of the
// bar is not given, it may be three or four.
func skips(last, beat Beat) bool {
	switch {
	case last.BeatInBar == 0:
		return false
	case last.BeatsPerBar > 0:
		return beat.BeatInBar != last.BeatInBar%last.BeatsPerBar+1
	}
	return beat.BeatInBar != last.BeatInBar+1 && (beat.BeatInBar != 1 || last.BeatInBar < 3)
}
