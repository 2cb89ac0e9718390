// Package activity detects whether music is playing and has a pulse, and so decides when beats are sent.
package activity

import (
	"github.com/entrain/entrain/dsp"
)

// State has the values of tracker.State.
type State uint8

// The states.
const (
	Silent State = iota
	Searching
	Locked
	Coasting
)

// Beating reports whether beats are sent in this state.
func (s State) Beating() bool { return s == Locked || s == Coasting }

const stepSeconds = 1.0 / dsp.StepRate

const (
	oddsLimit    = 4.0 // on the model's log odds, so that no one moment decides
	musicSeconds = 0.8 // over which they are smoothed
	pulseSeconds = 0.4
	startAbove   = 1.0  // smoothed log odds of a pulse
	stopBelow    = -1.5 // of music
	coastBelow   = -1.0 // of a pulse
	resumeAbove  = 0.0

	sureSupport   = 0.75 // of the map's weight, to start at once
	longestSearch = 4.0  // seconds of pulse after which any support will do
	longestCoast  = 45.0 // seconds: longer than a breakdown, and then it was a drone
)

// The frame model hears too few beats of slow, bare music to tell them from uneven noises. So a map that has
// been certain of a slow tempo for some seconds adds to the odds of music and of a pulse.
const (
	slowPeriod                                  = 0.55 // seconds
	certainSupport, certainSeconds, certainOdds = 0.6, 1.0, 3.5
)

// Music on an established grid is given longer to come back, from under talk or after a bar of silence.
const (
	establishedMusicSeconds = 1.5
	establishedGap          = 1.85 // seconds
	// A grid that still fits by more than these log odds shows that there is music, under a voice for one.
	gridFitOdds = 1
)

// LongestGap returns the seconds of silence that end the music: more than lie between the clicks of a
// metronome at the slowest tempo that is expected.
func LongestGap(minBPM float64) float64 { return 1.2 * 60 / min(minBPM, 55) }

// An Observation is what one step says.
type Observation struct {
	Music, Pulse    float64 // the frame model's log odds
	Silence         float64 // seconds for which there has been nothing to hear
	Support         float64 // the share of the resonance map's weight that agrees with the oscillator
	Period          float64 // the oscillator's, in seconds
	OnsetsCeased    bool    // onsets that fell tightly on the beat have stopped
	EstablishedGrid bool    // the music has kept to one grid for a while, so a pause is likely to be part of it
	OffGrid         float64 // the meter stage's log odds that the sound no longer fits that grid
}

// A Detector is the state machine.
type Detector struct {
	bias, longestGap float64

	state                      State
	music, pulse               float64 // smoothed log odds
	searched, coasted, certain float64 // seconds
}

// New returns a Detector that adds sensitivity to the model's log odds.
func New(sensitivity, minBPM float64) Detector {
	return Detector{bias: sensitivity, longestGap: LongestGap(minBPM)}
}

// State returns the state after the last step.
func (d *Detector) State() State { return d.state }

// HearsPulse reports whether the music has a pulse, whatever its tempo.
func (d *Detector) HearsPulse() bool { return d.pulse > resumeAbove }

// Lock takes the beat as found.
func (d *Detector) Lock() { d.state = Locked }

// Step lets one step pass.
func (d *Detector) Step(o Observation) {
	smoothing, longestGap := musicSeconds, d.longestGap
	if o.EstablishedGrid && d.state.Beating() {
		smoothing, longestGap = establishedMusicSeconds, max(longestGap, establishedGap)
		o.Music = max(o.Music, -o.OffGrid-gridFitOdds)
	}
	bias := d.bias
	if d.certain += stepSeconds; o.Support < certainSupport || o.Period < slowPeriod || d.state == Coasting {
		d.certain = 0
	} else if d.certain > certainSeconds {
		bias += certainOdds
	}
	limit := func(odds float64) float64 { return min(max(odds+bias, -oddsLimit), oddsLimit) }
	d.music += stepSeconds / smoothing * (limit(o.Music) - d.music)
	d.pulse += stepSeconds / pulseSeconds * (limit(o.Pulse) - d.pulse)

	switch {
	case o.Silence >= longestGap:
		d.state, d.music, d.pulse, d.searched = Silent, stopBelow, 0, 0
	case d.music < stopBelow:
		d.state, d.searched = Silent, 0
	case d.state == Silent:
		if d.music > 0 {
			d.state = Searching
		}
	case d.state == Searching:
		if d.pulse > 0 {
			d.searched += stepSeconds
		}
		if min(d.pulse, d.music) > startAbove && o.Support > sureSupport*min(1, 2*(1-d.searched/longestSearch)) {
			d.state = Locked
		}
	case d.state == Locked:
		if d.pulse < coastBelow || o.OnsetsCeased {
			d.state, d.coasted = Coasting, 0
		}
	case d.HearsPulse() && !o.OnsetsCeased:
		d.state = Locked
	default:
		if d.coasted += stepSeconds; d.coasted > longestCoast {
			d.state, d.searched = Searching, 0
		}
	}
}
