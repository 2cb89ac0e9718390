// Package grid finds every beat and bar of a whole recording, with hindsight, and writes them in the formats that
// editors and DJ programs import.
//
// It runs the live tracker's models, and decodes their output in these steps:
//
//	path    Viterbi's algorithm on the resonance map gives the beats, to 20 ms
//	level   each piece of music is held to one metrical level, chosen by the map and the meter model together
//	timing  the beats are drawn to their onsets
//	lines   where the onsets keep one exact tempo, a straight line replaces the beats, through breaks too
//	bars    Viterbi's algorithm on the meter stage's chain tells beats from off-beats, and counts them
//	extent  the beats in silence, in speech and in music without a pulse are dropped
//
// It is pure Go, with no I/O, clock or goroutine.
package grid

import "github.com/entrain/entrain/tracker"

// A Grid is the beats of one recording. It has at least four.
type Grid struct {
	Beats []Beat
	// BPM is the tempo that prevails.
	BPM float64
	// Constant says that every beat lies on one exact tempo and phase.
	Constant bool
	// Confidence is the mean of the beats' own.
	Confidence float64
	// Stretches cover the beats, in order.
	Stretches []Stretch
	// Seconds is the recording's length.
	Seconds float64
}

// A Beat is one beat of a Grid.
type Beat struct {
	T           float64 // seconds
	BPM         float64 // the tempo around it
	Confidence  float64 // the chance that this tempo is right, at this metrical level
	BeatInBar   int     // from 1
	BeatsPerBar int
}

// A Stretch is an unbroken series of beats at one tempo.
type Stretch struct {
	Start, End       float64 // its first and its last beat, in seconds
	FirstBeat, Beats int     // an index into the Grid's beats, and a count
	BPM              float64
	Constant         bool // its beats are evenly spaced; if not, they drift and BPM is their mean
}

// Times returns the time of each beat, in seconds.
func (g Grid) Times() []float64 {
	times := make([]float64, len(g.Beats))
	for i, beat := range g.Beats {
		times[i] = beat.T
	}
	return times
}

// Events returns the beats as the live tracker's events.
func (g Grid) Events() []tracker.Event {
	events := make([]tracker.Event, len(g.Beats))
	for i, b := range g.Beats {
		events[i] = tracker.Event{
			Type: tracker.BeatEvent, T: b.T, N: int64(i + 1), BPM: b.BPM, Confidence: b.Confidence, BeatInBar: b.BeatInBar, BeatsPerBar: b.BeatsPerBar,
		}
	}
	return events
}

// A NoGridError says that the input was understood and has no beat.
type NoGridError struct {
	Reason string // such as "the recording is silent"
}

func (e *NoGridError) Error() string { return "no grid: " + e.Reason }
