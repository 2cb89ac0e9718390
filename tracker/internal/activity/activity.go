// Package activity detects whether music is playing and has a pulse, and so decides when beats are sent.
package activity

import (
	"github.com/entrain/entrain/dsp"
	"github.com/entrain/entrain/tracker/oscillator"
)

// A Status says what is heard. Each field implies the one before it.
type Status struct {
	Music    bool
	Beating  bool // beats are sent
	Coasting bool // although the music has no pulse just now
}

const stepSeconds = 1.0 / dsp.StepRate

const (
	oddsLimit    = 4.0 // on the model's log odds, so that no one moment decides
	musicSeconds = 0.8 // over which they are smoothed
	pulseSeconds = 0.4
	startAbove   = 2.5 // smoothed log odds of music and of a pulse
	musicAbove   = 1.0 // of music
	stopBelow    = -0.5
	coastBelow   = -1.0 // of a pulse
	resumeAbove  = 0.0

	sureSupport   = 0.75 // of the map's weight, to start at once
	longestSearch = 4.0  // seconds of pulse after which any support will do
	longestCoast  = 45.0 // seconds: longer than a breakdown, and then it was a drone
)

// The frame model can hardly tell bare, even clicks from uneven ones, so even ones add to its log odds.
const evenOdds = 5.0

// Music on a steady grid is given longer to come back, from under talk or after a bar of silence.
const (
	steadyMusicSeconds = 1.5
	steadyGap          = 1.85 // seconds
	// A grid that still fits by more than these log odds shows that there is music, under a voice for one.
	// Steady noise fits any grid, so that holds only for the first seconds without a pulse.
	gridFitOdds, gridFitSeconds = 1, 12.0
)

// LongestGap returns the seconds of silence that end the music: more than lie between the clicks of a
// metronome at the slowest tempo that is expected.
func LongestGap(minBPM float64) float64 { return 1.2 * 60 / min(minBPM, 55) }

// An Observation is what one step says.
type Observation struct {
	Time         float64 // seconds
	Music, Pulse float64 // the frame model's log odds
	Silence      float64 // seconds for which there has been nothing to hear
	Support      float64 // the share of the resonance map's weight that agrees with the oscillator
	OnsetsCeased bool    // onsets that fell tightly on the beat have stopped
	SteadyGrid   bool    // the music has kept to one grid for a while, so a pause is likely to be part of it
	OffGrid      float64 // the meter stage's log odds that the sound no longer fits that grid
}

// A Detector is the state machine.
type Detector struct {
	bias, longestGap float64

	status            Status
	pulses            pulseTrain
	music, pulse      float64 // smoothed log odds
	searched, coasted float64 // seconds
}

// New returns a Detector that adds sensitivity to the model's log odds.
func New(sensitivity, minBPM float64) Detector {
	return Detector{bias: sensitivity, longestGap: LongestGap(minBPM)}
}

// Status returns the status after the last step.
func (d *Detector) Status() Status { return d.status }

// HearsPulse reports whether the music has a pulse, whatever its tempo.
func (d *Detector) HearsPulse() bool { return d.pulse > resumeAbove }

// Lock takes the beat as found.
func (d *Detector) Lock() { d.status = Status{Music: true, Beating: true} }

// Hear takes an onset.
func (d *Detector) Hear(onset oscillator.Onset) { d.pulses.hear(onset) }

// Step lets one step pass.
func (d *Detector) Step(o Observation) {
	smoothing, longestGap := musicSeconds, d.longestGap
	if o.SteadyGrid && d.status.Beating {
		smoothing, longestGap = steadyMusicSeconds, max(longestGap, steadyGap)
		if !d.status.Coasting || d.coasted < gridFitSeconds {
			o.Music = max(o.Music, -o.OffGrid-gridFitOdds)
		}
	}
	bias := d.bias
	if d.pulses.isEven(o.Time) {
		bias += evenOdds
	}
	limit := func(odds float64) float64 { return min(max(odds+bias, -oddsLimit), oddsLimit) }
	d.music += stepSeconds / smoothing * (limit(o.Music) - d.music)
	d.pulse += stepSeconds / pulseSeconds * (limit(o.Pulse) - d.pulse)

	switch s := &d.status; {
	case o.Silence >= longestGap:
		*s, d.music, d.pulse, d.searched = Status{}, stopBelow, 0, 0
	case d.music < stopBelow:
		*s, d.searched = Status{}, 0
	case !s.Music:
		s.Music = d.music > musicAbove
	case !s.Beating:
		if d.pulse > 0 {
			d.searched += stepSeconds
		}
		s.Beating = min(d.pulse, d.music) > startAbove && o.Support > sureSupport*min(1, 2*(1-d.searched/longestSearch))
	case !s.Coasting:
		s.Coasting, d.coasted = d.pulse < coastBelow || o.OnsetsCeased, 0
	case d.HearsPulse() && !o.OnsetsCeased:
		s.Coasting = false
	default:
		if d.coasted += stepSeconds; d.coasted > longestCoast {
			*s, d.searched = Status{Music: true}, 0
		}
	}
}
