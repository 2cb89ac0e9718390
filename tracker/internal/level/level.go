// Package level chooses the metrical level: whether the beat is the music's at some tempo, or at half or twice it.
//
// A tempo that the user has given settles the level. Otherwise the log odds of a move do. The beats that are sent
// are then those of the oscillator, or a power of two more or fewer, to suit the BPM range and Halve or Double.
package level

import (
	"math"

	"github.com/entrain/entrain/tracker/internal/meter"
	"github.com/entrain/entrain/tracker/internal/resonance"
)

// SameTempo is the octaves by which two tempi may differ and still count as one.
const SameTempo = 0.15

// rangeHysteresis keeps a tempo at the very edge of the range from flipping between levels.
const rangeHysteresis = 1.03

// A Chooser keeps the level of one oscillator. Periods are in seconds.
type Chooser struct {
	shortest, longest float64 // of the BPM range
	song              float64 // that a set list gives, or 0
	wanted            float64 // that the user has given for the oscillator, or 0
	inRange, byHand   float64 // the two parts of the stride
}

// New returns a Chooser for a range of tempi. A first guess of 0 is none.
func New(minBPM, maxBPM, startBPM float64) *Chooser {
	c := &Chooser{shortest: 60 / maxBPM, longest: 60 / minBPM, inRange: 1, byHand: 1}
	if startBPM > 0 {
		c.wanted = 60 / startBPM
	}
	return c
}

// Speed returns 2 or ½ if the oscillator should move to twice or half its tempo, and otherwise 1. A move needs
// more log odds than its cost.
func (c *Chooser) Speed(period float64, grid meter.Reading, cost float64) float64 {
	double, halve := grid.Double > max(grid.Halve, cost), grid.Halve > cost
	if octaves, related := c.octavesToWanted(period); related {
		double, halve = octaves < 0, octaves > 0
	}
	switch {
	case double && 120/period < resonance.FastestBPM:
		return 2
	case halve && 2*period < max(60/resonance.SlowestBPM, c.longest):
		return 0.5
	}
	return 1
}

func (c *Chooser) octavesToWanted(period float64) (octaves float64, related bool) {
	exact := math.Log2(c.wanted / period)
	return math.Round(exact), c.wanted > 0 && math.Abs(exact-math.Round(exact)) < SameTempo
}

// Follow takes the period at which beats are being sent. The wanted tempo drifts with it, until it is another.
func (c *Chooser) Follow(period float64) {
	if octaves, related := c.octavesToWanted(period); related {
		c.wanted = period * math.Exp2(octaves)
	} else {
		c.Forget()
	}
}

// Forget lets go of what the user gave for the music so far. A song of the set list stands.
func (c *Chooser) Forget() { c.wanted, c.byHand = c.song, 1 }

// Wanted returns the period that the user has given, or 0.
func (c *Chooser) Wanted() float64 { return c.wanted }

// ExpectSong wants a period from now on, whenever nothing else is. 0 is none.
func (c *Chooser) ExpectSong(period float64) {
	c.song = period
	c.Forget()
}

// Take wants the oscillator's present period, and sends its beats as they are, whatever the range.
func (c *Chooser) Take(period float64) { c.wanted, c.byHand = period, 1/c.strideIntoRange(period) }

// Multiply keeps the oscillator at its present period, and sends beats at some multiple of their present one.
func (c *Chooser) Multiply(period, factor float64) { c.wanted, c.byHand = period, c.byHand*factor }

// TempoFactor returns what Take and Multiply have done to the tempo.
func (c *Chooser) TempoFactor() float64 { return 1 / c.byHand }

// Stride returns the oscillator's beats to one that is sent.
func (c *Chooser) Stride(period float64) float64 { return c.byHand * c.strideIntoRange(period) }

// strideIntoRange returns the power of two that brings a period into the range, or nearest to it. It keeps
// its last answer for as long as that serves.
func (c *Chooser) strideIntoRange(period float64) float64 {
	outside := func(stride float64) float64 {
		return max(c.shortest/(period*stride), period*stride/c.longest, 1)
	}
	if outside(1) == 1 {
		c.inRange = 1
		return 1
	}
	for _, stride := range [...]float64{1, 0.5, 2, 0.25, 4, 0.125, 8} {
		if outside(stride)*rangeHysteresis < outside(c.inRange) {
			c.inRange = stride
		}
	}
	return c.inRange
}
