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

var (
	oddsLimit    = 4.0 // on the model's log odds, so that no one moment decides
	musicSeconds = 0.8 // over which they are smoothed; those of a pulse take half as long
	startAbove   = 2.5 // smoothed log odds of music and of a pulse
	hysteresis   = 1.0 // smoothed log odds by which the other states must be doubted before they change

	sureSupport   = 0.75 // of the map's weight, to start at once
	longestSearch = 4.0  // seconds of pulse after which any support will do
	longestCoast  = 45.0 // seconds: longer than a breakdown, and then it was a drone

	// earnSeconds of music earn the whole of an Observation's LongestPause, so a false start ends sooner than a song.
	earnSeconds = 8.0
	// evenOdds are added for bare, even clicks, which the frame model can hardly tell from uneven ones.
	evenOdds       = 5.0
	spendOdds      = 2.0
	gridFitOdds    = 1.0
	gridFitSeconds = 12.0
)

// LongestPause returns the seconds without music that end the beats: more than lie between the clicks of a
// metronome at the slowest tempo that is expected.
func LongestPause(minBPM float64) float64 { return 1.2 * 60 / min(minBPM, 55) }

// An Observation is what one step says.
type Observation struct {
	Time         float64 // seconds
	Music, Pulse float64 // the frame model's log odds
	Silence      float64 // seconds for which there has been nothing to hear
	Support      float64 // the share of the resonance map's weight that agrees with the oscillator
	OnsetsCeased bool    // onsets that fell tightly on the beat have stopped
	OffGrid      float64 // the meter stage's log odds that the sound no longer fits the grid
	LongestPause float64 // seconds
}

// A Detector is the state machine.
type Detector struct {
	bias float64

	status            Status
	pulses            pulseTrain
	music, pulse      float64 // smoothed log odds
	patience          float64 // the share of the longest pause that the beats would still outlast
	searched, coasted float64 // seconds
}

// New returns a Detector that adds sensitivity to the model's log odds.
func New(sensitivity float64) Detector { return Detector{bias: sensitivity} }

// Status returns the status after the last step.
func (d *Detector) Status() Status { return d.status }

// HearsPulse reports whether the music has a pulse, whatever its tempo.
func (d *Detector) HearsPulse() bool { return d.pulse > 0 }

// Lock takes the beat as found, for at least a share of the longest pause.
func (d *Detector) Lock(patience float64) {
	d.status, d.patience = Status{Music: true, Beating: true}, patience
}

// Hear takes an onset.
func (d *Detector) Hear(onset oscillator.Onset) { d.pulses.hear(onset) }

// Step lets one step pass.
func (d *Detector) Step(o Observation) {
	bias := d.bias
	if d.pulses.isEven(o.Time) {
		bias += evenOdds
	}
	limit := func(odds float64) float64 { return min(max(odds+bias, -oddsLimit), oddsLimit) }
	d.music += stepSeconds / musicSeconds * (limit(o.Music) - d.music)
	d.pulse += stepSeconds / musicSeconds * 2 * (limit(o.Pulse) - d.pulse)
	// A grid that still fits shows that there is music, under a voice for one.
	if !d.status.Coasting || d.coasted < gridFitSeconds {
		o.Music = max(o.Music, -o.OffGrid-gridFitOdds)
	}
	if odds := limit(o.Music); odds > 0 {
		d.patience = min(d.patience+stepSeconds/earnSeconds, 1)
	} else {
		d.patience -= min(-odds/spendOdds, 1) * stepSeconds / o.LongestPause
	}

	switch s := &d.status; {
	case o.Silence >= o.LongestPause || s.Beating && d.patience < 0:
		*s, d.music, d.pulse, d.searched = Status{}, min(d.music, 0), 0, 0
	case !s.Beating:
		s.Music = d.music > hysteresis || s.Music && d.music > -hysteresis
		if !s.Music {
			d.searched = 0
		} else if d.HearsPulse() {
			d.searched += stepSeconds
		}
		s.Beating = min(d.pulse, d.music) > startAbove && o.Support > sureSupport*min(1, 2*(1-d.searched/longestSearch))
		d.patience = (1 + d.searched) / earnSeconds
	case !s.Coasting:
		s.Coasting, d.coasted = d.pulse < -hysteresis || o.OnsetsCeased, 0
	case d.HearsPulse() && !o.OnsetsCeased:
		s.Coasting = false
	default:
		if d.coasted += stepSeconds; d.coasted > longestCoast {
			*s, d.searched = Status{Music: true}, 0
		}
	}
}
