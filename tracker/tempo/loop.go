package tempo

import (
	"cmp"
	"math"
	"slices"

	"github.com/entrain/entrain/tracker"
)

// A loop from a sample library is too short for the models to be sure of it. But it begins on a beat and lasts
// whole bars, so its length gives its tempo. It is accepted only if its onsets fit that grid, since any
// sound has a tempo once it is repeated.

const (
	longestLoopSeconds = 9    // two bars at 55 BPM
	repeatedSeconds    = 20   // the grid of this much chooses the metrical level
	atJoin             = 0.03 // seconds

	// leastLoopEvidence is a log-likelihood ratio. Four exact beats reach it, and speech does not.
	leastLoopEvidence = 7.5
	// The onsets' own tempo must put the end of the bars this near the end of the file, in seconds:
	exactLength  = 0.012 // to take the length as it is
	paddedLength = 0.03  // to allow for an encoder's padding
)

// loopMeters lists the counts of beats that a loop may have, in 4/4 and in 3/4.
var loopMeters = [][]float64{{4, 8, 16}, {3, 6, 12}}

// A loop keeps the start of a recording, for as long as it could be one.
type loop struct {
	rate    int
	options Options
	samples []float32
	tooLong bool
}

func (l *loop) hear(mono []float32) {
	if l.tooLong = l.tooLong || len(l.samples)+len(mono) > longestLoopSeconds*l.rate; l.tooLong {
		l.samples = nil
	} else {
		l.samples = append(l.samples, mono...)
	}
}

func (l *loop) estimate() (Estimate, bool) {
	seconds := float64(len(l.samples)) / float64(l.rate)
	repeated, err := newOscillator(l.rate, l.options)
	if err != nil || 60*loopMeters[1][0] > seconds*repeated.config.MaxBPM {
		return Estimate{}, false
	}
	onsets := l.onsets(repeated.config, seconds)
	fits := make([]loopFit, len(loopMeters))
	for i, counts := range loopMeters {
		fits[i] = fitLoop(onsets, seconds, counts)
	}
	if max(fits[0].evidence, fits[1].evidence) < leastLoopEvidence {
		return Estimate{}, false
	}
	for heard := 0.0; heard < repeatedSeconds; heard += seconds {
		repeated.hear(l.samples)
	}
	tracked, _ := repeated.estimate() // without one, its BPM is 0
	near := cmp.Or(tracked.BPM, 120)
	fit, bpm := fits[0], fits[0].nearestTempo(near, repeated.config)
	// Three beats of sixteenths are also four of triplets, so the grid must choose three.
	if triple := fits[1].nearestTempo(near, repeated.config); math.Abs(triple/near-1) <= sameTempo {
		if fits[1].evidence > fit.evidence {
			fit, bpm = fits[1], triple
		} else if offBeatEvidence(onsets, 60/triple) > fit.evidence {
			return Estimate{}, false
		}
	}
	if fit.evidence < leastLoopEvidence || bpm == 0 {
		return Estimate{}, false
	}
	// The length settles the tempo but for its level, which is as sure as the grid's, or an even chance.
	confidence := 0.5
	if math.Abs(bpm/near-1) <= sameTempo {
		confidence = max(confidence, tracked.Confidence)
	}
	var beats []tracker.Event
	for n := range int64(math.Round(seconds * bpm / 60)) {
		beats = append(beats, tracker.Event{Type: tracker.BeatEvent, T: float64(n) * 60 / bpm, N: n + 1, BPM: bpm, Confidence: confidence})
	}
	return repeated.describe(bpm, beats), true
}

// onsets returns those of a second pass, which has a past to compare with. The one at the join is left out, as any cut makes one.
func (l *loop) onsets(config tracker.Config, seconds float64) (onsets []float64) {
	config.Classic = true
	detector, _ := tracker.New(l.rate, 1, config) // the grid's analyzer has taken the same
	detector.Process(nil, l.samples)
	for _, event := range detector.Process(nil, l.samples) {
		if t := event.T - seconds; event.Type == tracker.OnsetEvent && t > atJoin && t < seconds-atJoin {
			onsets = append(onsets, t)
		}
	}
	return onsets
}

// A loopFit is how well onsets fit whole bars of one meter.
type loopFit struct {
	counts   []float64
	seconds  float64 // of those bars
	evidence float64 // 0 if the onsets fit a different length better
}

func fitLoop(onsets []float64, seconds float64, counts []float64) loopFit {
	evidenceFor := func(seconds float64) (best float64) {
		for _, count := range counts {
			if period := seconds / count; period >= 60.0/fastestGridBPM {
				best = max(best, gridEvidence(onsets, period))
			}
		}
		return best
	}
	exact := loopFit{counts, seconds, evidenceFor(seconds)}
	if exact.evidence == 0 {
		return exact
	}
	const reach, step = 0.2, 0.004 // a share of the length, and seconds
	best := exact
	for other := seconds * (1 - reach); other < seconds*(1+reach); other += step {
		if evidence := evidenceFor(other); evidence > best.evidence {
			best = loopFit{counts, other, evidence}
		}
	}
	const clearlyBetter = 3
	switch excess := seconds - best.seconds; {
	case math.Abs(excess) <= exactLength, best.evidence < exact.evidence+clearlyBetter:
		return exact
	case excess > 0 && excess <= paddedLength:
		return best
	}
	return loopFit{counts: counts, seconds: seconds}
}

// nearestTempo returns the fit's tempo within the range that is nearest to another, or 0.
func (f loopFit) nearestTempo(near float64, config tracker.Config) float64 {
	var tempi []float64
	for _, count := range f.counts {
		if bpm := 60 * count / f.seconds; bpm >= config.MinBPM && bpm <= config.MaxBPM {
			tempi = append(tempi, bpm)
		}
	}
	if len(tempi) == 0 {
		return 0
	}
	return slices.MinFunc(tempi, func(a, b float64) int { return cmp.Compare(math.Abs(math.Log(a/near)), math.Abs(math.Log(b/near))) })
}
