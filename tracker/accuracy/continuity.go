package accuracy

import (
	"math"
	"slices"
)

// continuityTolerance is the share of a true beat's length by which phase and period may be off.
const continuityTolerance = 0.175

// Continuity returns the share of beats that are in step with the truth in both phase and period
// (Hainsworth 2004; Klapuri, Eronen and Astola 2006): at its own metrical level, and at the best of
// that, the off-beat, double tempo and either half tempo.
func Continuity(truth, found []float64) (cmlt, amlt float64) {
	if len(truth) < 2 || len(found) < 2 {
		return 0, 0
	}
	var offBeats, doubled []float64
	var halved [2][]float64
	for i, t := range truth {
		if i > 0 {
			between := truth[i-1] + (t-truth[i-1])/2
			offBeats, doubled = append(offBeats, between), append(doubled, between)
		}
		doubled, halved[i%2] = append(doubled, t), append(halved[i%2], t)
	}
	cmlt = inStep(truth, found)
	return cmlt, max(cmlt, inStep(offBeats, found), inStep(doubled, found), inStep(halved[0], found), inStep(halved[1], found))
}

func inStep(truth, found []float64) float64 {
	if len(truth) < 2 {
		return 0
	}
	right, taken := 0, -1
	for i, t := range found {
		k := nearest(truth, t)
		// Each beat is judged by the gap before it, except where either series has none.
		lookAhead := i == 0 || k == 0
		trueGap := gapAt(truth, k, lookAhead)
		phaseError, periodError := math.Abs(t-truth[k])/trueGap, math.Abs(1-gapAt(found, i, lookAhead)/trueGap)
		if k != taken && phaseError < continuityTolerance && periodError < continuityTolerance {
			right, taken = right+1, k
		}
	}
	return float64(right) / float64(max(len(truth), len(found)))
}

// nearest returns the index of the time nearest to t, the earlier of two that tie.
func nearest(times []float64, t float64) int {
	after, _ := slices.BinarySearch(times, t)
	if after == len(times) || after > 0 && t-times[after-1] <= times[after]-t {
		return after - 1
	}
	return after
}

func gapAt(times []float64, i int, lookAhead bool) float64 {
	if lookAhead && i+1 < len(times) {
		return times[i+1] - times[i]
	}
	return times[i] - times[i-1]
}
