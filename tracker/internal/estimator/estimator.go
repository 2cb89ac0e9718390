// Package estimator keeps the oscillator on the music's beat, and says whether there is one.
package estimator

import (
	"github.com/entrain/entrain/tracker/internal/activity"
	"github.com/entrain/entrain/tracker/internal/frontend"
	"github.com/entrain/entrain/tracker/internal/level"
	"github.com/entrain/entrain/tracker/internal/meter"
	"github.com/entrain/entrain/tracker/oscillator"
)

// An Estimator steers one oscillator.
type Estimator interface {
	// Next takes the newest frame, to whose end the oscillator has already advanced. With holdTempo it
	// may only correct the phase.
	Next(f frontend.Frame, holdTempo bool) Estimate
	// Accept gives the oscillator a period that the user has tapped or typed. Its phase stands if that is right too.
	Accept(period float64, phaseIsRight bool)
	// Release lets go of what Accept took.
	Release()
	// SetBeatsPerBar fixes the length of a bar, or with 0 leaves it to the music.
	SetBeatsPerBar(beats int)
}

// An Estimate is what is known after one frame, beside the oscillator's tempo and phase.
type Estimate struct {
	activity.Status
	Confidence float64
	Jumped     bool    // the oscillator has just been given another tempo or phase
	FirstNote  float64 // on the frame that ends a count-in, the time of the band's first note; otherwise 0
	meter.Count
}

// Options are the fields of tracker.Config that bear on an estimator.
type Options struct {
	MinBPM, MaxBPM       float64
	Level                *level.Chooser
	Agility, Sensitivity float64
	BeatsPerBar          int
	Band                 bool
}

// onsetPhase returns the phase of a frame's onset, in cycles from the oscillator's nearest beat.
func onsetPhase(f frontend.Frame, osc *oscillator.Oscillator) float64 {
	return oscillator.Wrap(osc.Position() - (f.Time-f.Onset.T)/osc.Period())
}
