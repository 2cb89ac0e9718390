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
	musicSeconds = 0.8 // over which they are smoothed; those of a pulse take half as long
	startAbove   = 2.5 // smoothed log odds of music and of a pulse, to start or to stop coasting
	hysteresis   = 1.0 // smoothed log odds of a pulse, below which it coasts; and of music, either side of 0

	sureSupport   = 0.75 // of the map's weight, to start at once
	longestSearch = 4.0  // seconds of pulse after which any support will do

	// Log odds of music below pauseBelow are a pause. That is above 0, because the model remembers the music that was.
	pauseBelow = 2.0
	// Under a voice the frame model hears no music, but the grid still fits. Those log odds count, less gridFitDoubt.
	// The doubt grows with quietness, since a voice is as loud as the music was, and what follows an end seldom is.
	gridFitDoubt = 1.2
	// silentBar is the seconds of silence that a grid which fits can outlast: a muted bar at 130 BPM.
	silentBar = 1.85
	// A breakdown's held chord is no pause. The model is unsure that it is music, but the odds of a pulse are lower
	// by heldChordOdds, where for noise and talk the two are much the same.
	heldChordOdds = 1.2
	// earnSeconds of music earn the whole of the longest pause, so a false start ends sooner than a song.
	earnSeconds = 8.0
	// Steady noise fits any grid, so a fit counts only for as long as the pulse was heard, and for at most eight bars at 120 BPM.
	gridFitSeconds = 16.0
	// longestCoast, in seconds without any pulse, is longer than a breakdown, and then it was a drone.
	longestCoast = 45.0

	// evenOdds are added for bare, even clicks, which the frame model can hardly tell from uneven ones.
	evenOdds = 5.0
)

// LongestPause returns the seconds without music that end the beats: more than lie between the clicks of a
// metronome at the slowest tempo that is expected.
func LongestPause(minBPM float64) float64 { return 1.2 * 60 / min(minBPM, 55) }

// An Observation is what one step says.
type Observation struct {
	Time         float64 // seconds
	Music, Pulse float64 // the frame model's log odds
	Silence      float64 // seconds for which there has been nothing to hear
	Mute         bool    // and now nothing at all, or only hum, which the models may take for a held chord
	Quietness    float64 // 0 at the running level, and 1 at 26 dB under it
	Support      float64 // the share of the resonance map's weight that agrees with the oscillator
	OnsetsCeased bool    // onsets that fell tightly on the beat have stopped
	OffGrid      float64 // the meter stage's log odds that the sound no longer fits the grid
	LongestPause float64 // seconds
}

// A Detector is the state machine.
type Detector struct {
	bias float64

	status              Status
	pulses              pulseTrain
	music, pulse        float64 // smoothed log odds
	patience            float64 // the share of the longest pause that the beats would still outlast
	searched, pulseless float64 // seconds
	fitCounts           float64 // seconds without a pulse for which a grid that fits would still show music
}

// New returns a Detector that adds sensitivity to the model's log odds.
func New(sensitivity float64) Detector { return Detector{bias: sensitivity} }

// Status returns the status after the last step.
func (d *Detector) Status() Status { return d.status }

// HearsPulse reports whether the music has a clear pulse, whatever its tempo.
func (d *Detector) HearsPulse() bool { return d.pulse > startAbove }

// Lock takes the beat as found.
func (d *Detector) Lock() {
	d.status, d.patience, d.pulseless = Status{Music: true, Beating: true}, max(d.patience, 0.5), 0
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
	if d.pulse > 0 {
		d.pulseless, d.fitCounts = 0, min(d.fitCounts+stepSeconds, gridFitSeconds)
	} else {
		d.pulseless, d.fitCounts = d.pulseless+stepSeconds, max(d.fitCounts-stepSeconds, 0)
	}
	doubt := pauseBelow - limit(d.musicOdds(o))
	switch {
	case !d.status.Beating:
		d.patience = min((1+d.searched)/earnSeconds, 1)
	case doubt > 0:
		d.patience -= min(doubt, 1) * stepSeconds / o.LongestPause
	default:
		d.patience = min(d.patience+stepSeconds/earnSeconds, 1)
	}

	switch s := &d.status; {
	// Music that is turned down seems silent at first, but is still heard.
	case o.Silence >= max(o.LongestPause, silentBar) && (o.Mute || doubt > 0) || d.patience < 0:
		*s, d.music, d.pulse, d.searched = Status{}, min(d.music, 0), 0, 0
	case !s.Beating:
		s.Music = d.music > hysteresis || s.Music && d.music > -hysteresis
		if !s.Music {
			d.searched = 0
		} else if d.pulse > 0 {
			d.searched += stepSeconds
		}
		s.Beating = min(d.pulse, d.music) > startAbove && o.Support > sureSupport*min(1, 2*(1-d.searched/longestSearch))
	case d.pulseless > longestCoast:
		*s, d.searched = Status{Music: true}, 0
	default:
		s.Coasting = o.OnsetsCeased || d.pulse < hysteresis || s.Coasting && !d.HearsPulse()
	}
}

// musicOdds returns the log odds that the music goes on, by the best sign of it.
func (d *Detector) musicOdds(o Observation) float64 {
	switch {
	case o.Music > -hysteresis && o.Music-o.Pulse > heldChordOdds:
		return oddsLimit
	case d.fitCounts > 0:
		return max(o.Music, -o.OffGrid-gridFitDoubt*(1+o.Quietness))
	}
	return o.Music
}
