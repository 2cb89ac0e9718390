package evaluation

import (
	"math"
	"slices"

	"github.com/entrain/entrain/tracker/accuracy"
)

// A clipResult is what one tracker made of one recording.
type clipResult struct {
	clip
	found []beat
	// Of an annotated clip:
	scores        accuracy.Scores
	flips, breaks int
	secondsToLock float64
	// Of any other, the time in which the beats were found:
	seconds float64
}

func judge(c clip, found []beat, seconds float64) clipResult {
	r := clipResult{clip: c, found: found, seconds: seconds}
	if c.truth != nil {
		plain := make([]accuracy.Beat, len(found))
		for i, b := range found {
			plain[i] = b.Beat
		}
		// These measures leave out accuracy.WarmUp, so a whole clip is moved past it.
		laterTruth, laterFound := later(c.truth, accuracy.WarmUp-c.warmUp()), later(plain, accuracy.WarmUp-c.warmUp())
		r.scores, r.flips = accuracy.Score(laterTruth, laterFound), countFlips(laterTruth, laterFound)
		r.breaks, r.secondsToLock = len(accuracy.NeedlessBreaks(c.truth, plain)), secondsToLock(c.truth, plain)
	}
	return r
}

func later(beats []accuracy.Beat, seconds float64) []accuracy.Beat {
	beats = slices.Clone(beats)
	for i := range beats {
		beats[i].T += seconds
	}
	return beats
}

// A measure is one column of the results. Its value is NaN for clips that it does not apply to.
type measure struct {
	heading, key string
	of           func([]clipResult) float64
}

var measures = []measure{
	{"F", "f_measure", meanOf(func(c clipResult) float64 { return 100 * c.scores.F })},
	{"CMLt", "cmlt", meanOf(func(c clipResult) float64 { return 100 * c.scores.CMLt })},
	{"AMLt", "amlt", meanOf(func(c clipResult) float64 { return 100 * c.scores.AMLt })},
	{"Acc1", "acc1", meanOf(func(c clipResult) float64 { return 100 * c.scores.Acc1 })},
	{"Acc2", "acc2", meanOf(func(c clipResult) float64 { return 100 * c.scores.Acc2 })},
	{"downbeat F", "downbeat_f", meanOf(func(c clipResult) float64 { return 100 * c.scores.DownbeatF })},
	{"flips a clip", "flips_per_clip", meanOf(func(c clipResult) float64 { return float64(c.flips) })},
	{"breaks an hour", "breaks_per_hour", meanOf(breaksAnHour)},
	{"lock (s)", "lock_median_seconds", lockQuantile(0.5)},
	{"90% (s)", "lock_p90_seconds", lockQuantile(0.9)},
	{"beats a minute", "beats_per_minute", beatsAMinute},
}

// meanOf makes a score's mean over the clips that have it.
func meanOf(score func(clipResult) float64) func([]clipResult) float64 {
	return func(clips []clipResult) float64 {
		var sum, count float64
		for _, c := range clips {
			if x := score(c); c.truth != nil && !math.IsNaN(x) {
				sum, count = sum+x, count+1
			}
		}
		return sum / count
	}
}

// breaksAnHour is NaN for a clip so short that most of its breaks would be excused by its start.
func breaksAnHour(c clipResult) float64 {
	const shortest = 60 // seconds
	if len(c.truth) == 0 || c.truth[len(c.truth)-1].T < shortest {
		return math.NaN()
	}
	return 3600 * float64(c.breaks) / c.truth[len(c.truth)-1].T
}

func beatsAMinute(clips []clipResult) float64 {
	var beats, seconds float64
	for _, c := range clips {
		if c.truth == nil {
			beats, seconds = beats+float64(len(c.found)), seconds+c.seconds
		}
	}
	if seconds == 0 {
		return math.NaN()
	}
	return 60 * beats / seconds
}
