// Package accuracy scores beats against annotated ones, by the field's usual measures as
// mir_eval computes them. Times are in seconds, and must not fall.
package accuracy

import (
	"math"
	"slices"
)

const (
	// Window is how far, in seconds, a beat may be from a true one and still be right.
	Window = 0.07
	// WarmUp is how many seconds at the start of a recording Score leaves out, as is the custom.
	WarmUp = 5.0

	tempoTolerance = 0.04
)

// A Beat is a true beat, or one that a tracker found.
type Beat struct {
	T           float64
	BeatInBar   int     // from 1, or 0 if unknown
	BPM         float64 // the tempo that the tracker gave with it, or 0
	BeatsPerBar int     // or 0 if not given
}

// Scores holds one recording's measures, each from 0 to 1.
type Scores struct {
	F    float64 // the F-measure of the beats
	CMLt float64 // the share of beats in step with the true ones
	AMLt float64 // the same, allowing for double or half the tempo, or the off-beat
	Acc1 float64 // 1 if the tempo is within 4%
	Acc2 float64 // the same, allowing for a factor of 2 or 3
	// DownbeatF is the F-measure of the bars' first beats, or NaN if the truth marks none.
	DownbeatF float64
}

// Score compares the beats that were found in a recording with the true ones.
func Score(truth, found []Beat) Scores {
	trueTimes, trueDownbeats := scoredTimes(truth)
	foundTimes, foundDownbeats := scoredTimes(found)
	s := Scores{F: FMeasure(trueTimes, foundTimes), DownbeatF: math.NaN()}
	s.CMLt, s.AMLt = Continuity(trueTimes, foundTimes)
	if len(trueDownbeats) > 0 {
		s.DownbeatF = FMeasure(trueDownbeats, foundDownbeats)
	}
	ratio := Tempo(found) / Tempo(truth)
	for _, level := range []float64{1, 2, 3, 1.0 / 2, 1.0 / 3} {
		if math.Abs(ratio*level-1) <= tempoTolerance {
			s.Acc2 = 1
			if level == 1 {
				s.Acc1 = 1
			}
		}
	}
	return s
}

func scoredTimes(beats []Beat) (all, downbeats []float64) {
	for _, beat := range beats {
		if beat.T < WarmUp {
			continue
		}
		if all = append(all, beat.T); beat.BeatInBar == 1 {
			downbeats = append(downbeats, beat.T)
		}
	}
	return all, downbeats
}

// Hits reports for each found time whether it is right: within Window of a true time that no
// other has taken. Pairing in order, earliest first, gives the most pairs there can be.
func Hits(truth, found []float64) []bool {
	hits := make([]bool, len(found))
	for i, t := range found {
		for len(truth) > 0 && truth[0] < t-Window {
			truth = truth[1:]
		}
		if len(truth) > 0 && truth[0] <= t+Window {
			hits[i], truth = true, truth[1:]
		}
	}
	return hits
}

// FMeasure returns the harmonic mean of the share of found times that are right and the share of
// true times that were found.
func FMeasure(truth, found []float64) float64 {
	right := 0
	for _, hit := range Hits(truth, found) {
		if hit {
			right++
		}
	}
	return 2 * float64(right) / float64(max(len(truth)+len(found), 1))
}

// Tempo returns the BPM of the later half of the beats, or 0 if they are too few. It is the median
// of the tempi that they carry, or else comes from the gaps that are within a tenth of the median gap.
func Tempo(beats []Beat) float64 {
	later := beats[len(beats)/2:]
	var tempi, gaps []float64
	for i, beat := range later {
		if beat.BPM > 0 {
			tempi = append(tempi, beat.BPM)
		}
		if i > 0 && beat.T > later[i-1].T {
			gaps = append(gaps, beat.T-later[i-1].T)
		}
	}
	if n := len(tempi); n > 0 {
		slices.Sort(tempi)
		return (tempi[(n-1)/2] + tempi[n/2]) / 2
	}
	if len(gaps) == 0 {
		return 0
	}
	slices.Sort(gaps)
	// One of the gaps themselves, so that at least one is near it.
	middle := gaps[int(math.RoundToEven(float64(len(gaps)-1)/2))]
	var seconds, count float64
	for _, gap := range gaps {
		if math.Abs(gap/middle-1) < 0.1 {
			seconds, count = seconds+gap, count+1
		}
	}
	return 60 * count / seconds
}
