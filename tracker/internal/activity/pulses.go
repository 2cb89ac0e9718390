package activity

import (
	"math"

	"github.com/entrain/entrain/tracker/oscillator"
)

const (
	evenWithin = 0.008 // seconds by which two gaps between pulses may differ
	evenGaps   = 4     // in a row, which chance gives about once in 10,000 clicks
	// For some seconds after a pulse, an onset with less than a share of its strength is noise.
	faintSeconds, faintShare = 2, 0.2
)

// A pulseTrain tells whether the onsets are evenly spaced, as a metronome's are.
type pulseTrain struct {
	last oscillator.Onset
	gap  float64 // seconds before it
	even int     // gaps in a row
}

func (p *pulseTrain) hear(onset oscillator.Onset) {
	gap := onset.T - p.last.T
	if onset.Strength < faintShare*p.last.Strength && gap < faintSeconds {
		return
	}
	if math.Abs(gap-p.gap) > evenWithin {
		p.even = 0
	}
	p.last, p.gap, p.even = onset, gap, p.even+1
}

// isEven holds until a pulse is plainly missing.
func (p *pulseTrain) isEven(now float64) bool { return p.even >= evenGaps && now < p.last.T+1.5*p.gap }
