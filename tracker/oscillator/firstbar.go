package oscillator

import "math"

// An Onset is a moment at which something sounded.
type Onset struct {
	T        float64 // seconds
	Strength float64
}

const (
	periodStep      = 1.004 // between the periods tried
	intervalSlack   = 0.015 // seconds by which a played interval strays
	likeliestPeriod = 0.5   // seconds: listeners lean to 120 BPM
	beatsCompared   = 4
)

// FirstPeriod estimates a period, between shortest and longest seconds, from the onsets of the first
// bar or two: the one whose multiples explain most of their intervals. It is 0 if none does.
func FirstPeriod(onsets []Onset, shortest, longest float64) float64 {
	var best, bestScore float64
	for period := shortest; period <= longest && period > 0; period *= periodStep {
		var score float64
		for i, early := range onsets {
			for _, late := range onsets[i+1:] {
				beats := math.Round((late.T - early.T) / period)
				if beats > beatsCompared {
					break
				}
				if beats >= 1 {
					score += early.Strength * late.Strength * fit(late.T-early.T-beats*period)
				}
			}
		}
		octaves := math.Log2(period / likeliestPeriod)
		if score *= math.Exp(-octaves * octaves / 2); score > bestScore {
			best, bestScore = period, score
		}
	}
	return best
}

// FirstBeat returns the time of the onset whose grid, at the given period, holds the most of the others.
func FirstBeat(onsets []Onset, period float64) float64 {
	var best, bestScore float64
	for _, candidate := range onsets {
		var score float64
		for _, other := range onsets {
			score += other.Strength * fit(Wrap((other.T-candidate.T)/period)*period)
		}
		if score >= bestScore {
			best, bestScore = candidate.T, score
		}
	}
	return best
}

// fit falls from 1 to 0 as an error grows to three times the slack.
func fit(seconds float64) float64 {
	x := seconds / (3 * intervalSlack)
	near := max(0, 1-x*x)
	return near * near * near
}
