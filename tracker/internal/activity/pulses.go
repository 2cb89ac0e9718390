package activity

import (
	"math"

	"github.com/entrain/entrain/tracker/oscillator"
)

const (
	// Gaps between pulses may differ by these seconds, and by this share of their length.
	evenWithin, evenShare = 0.008, 0.04
	evenGaps              = 4 // in a row, which chance gives about once in 10,000 clicks
	// For some seconds after a pulse, an onset with less than a share of its strength is noise.
	faintSeconds, faintShare = 2, 0.2
)

// A pulseTrain tells whether the onsets are evenly spaced, as a metronome's are.
type pulseTrain struct {
	last oscillator.Onset
	gap  float64 // seconds: the first of the even gaps, so that a gliding rate is not even
	even int     // gaps in a row
}

func (p *pulseTrain) hear(onset oscillator.Onset) {
	gap := onset.T - p.last.T
	if onset.Strength < faintShare*p.last.Strength && gap < faintSeconds {
		return
	}
	if math.Abs(gap-p.gap) > min(evenWithin, evenShare*gap) {
		p.even, p.gap = 0, gap
	}
	p.last, p.even = onset, p.even+1
}

// isEven holds until a pulse is plainly missing.
func (p *pulseTrain) isEven(now float64) bool { return p.even >= evenGaps && now < p.last.T+1.5*p.gap }
