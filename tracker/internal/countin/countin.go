// Package countin hears a count-in: a bar or two of bare, even clicks, after which a band starts on beat one.
package countin

import (
	"math"

	"github.com/entrain/entrain/dsp"
	"github.com/entrain/entrain/tracker/oscillator"
)

const (
	shortestGap, longestGap = 60.0 / 215, 60.0 / 55 // seconds between clicks
	evenWithin              = 0.055                 // seconds by which a hand's click may miss the time that the earlier ones give

	// contrast is the factor by which a click stands out of the sound before it, and the band's entry out of the clicks.
	// Clicks that differ by its square are not of one count-in.
	contrast = 2.0

	bassBands, trebleFrom = 12, 32 // to 330 Hz, and from 1.6 kHz
	// The frames that hold an onset by the time that it is picked, and those before them with which it is compared.
	peakFrames, floorFrames = 8, 8
)

// A CountIn gives the band's tempo and count. The zero value is none.
type CountIn struct {
	FirstNote, Period float64 // seconds
	BeatsPerBar       int
}

type loudness struct{ bass, treble float32 }

// A Detector listens to one stream. The zero value expects bars of three or four.
type Detector struct {
	BeatsPerBar int

	recent [peakFrames + floorFrames]loudness // newest last

	clicks      int
	first, last float64 // seconds
	treble      float32 // the last click's peak
	bass        float32 // the most since the first click
}

// Next takes a frame's band magnitudes, and its onset if it has one. Only an onset that comes while the tracker is
// idle can begin a count-in.
func (d *Detector) Next(now float64, magnitudes []float32, onset oscillator.Onset, idle bool) CountIn {
	heard := loudness{mean(magnitudes[1:bassBands]), mean(magnitudes[trebleFrom:dsp.Bands])}
	d.recent[copy(d.recent[:], d.recent[1:])] = heard

	// Three clicks are a whole bar only if the band follows, so that first note cannot be foreseen.
	if d.clicks >= 3 && now > d.due()-evenWithin && heard.bass > contrast*max(d.bass, d.treble) {
		entry, inThree := CountIn{d.due(), d.period(), 3}, d.BeatsPerBar == 0 && d.clicks%3 == 0
		if d.clicks = 0; inThree && now < entry.FirstNote+2*evenWithin {
			entry.FirstNote = max(entry.FirstNote, now-evenWithin/2)
			return entry
		}
		return CountIn{}
	}
	d.bass = max(d.bass, d.recent[0].bass)
	if onset.Strength == 0 || !d.count(onset.T, idle) {
		return CountIn{}
	}
	bar := d.BeatsPerBar
	if bar == 0 {
		bar = 4
	}
	if d.clicks >= 3 && d.clicks%bar == 0 && d.clicks <= max(2*bar, 4) {
		return CountIn{d.due(), d.period(), bar}
	}
	return CountIn{}
}

// count reports whether an onset is a click. A faint onset is passed over, and any other sound ends the count.
func (d *Detector) count(at float64, idle bool) bool {
	var floor, peak loudness
	for i, frame := range d.recent {
		if i < floorFrames {
			floor.treble += frame.treble / floorFrames
			floor.bass = max(floor.bass, frame.bass)
		} else {
			peak = loudness{max(peak.bass, frame.bass), max(peak.treble, frame.treble)}
		}
	}
	gap := at - d.last
	if gap > longestGap {
		d.clicks = 0
	}
	rise := peak.treble - floor.treble
	bassy := peak.bass > contrast*max(floor.bass, peak.treble)
	switch {
	case d.clicks > 0 && !bassy && rise*contrast*contrast < d.treble:
		return false
	case bassy || peak.treble < contrast*floor.treble:
		d.clicks = 0
		return false
	case d.clicks == 0 || gap < shortestGap || rise > contrast*contrast*d.treble:
		d.clicks, d.first, d.bass = 0, at, 0
	case d.clicks > 1 && math.Abs(at-d.due()) > evenWithin:
		d.clicks, d.first = 1, d.last
	}
	if d.clicks > 1 || idle {
		d.clicks++
	}
	d.last, d.treble = at, rise
	return true
}

func (d *Detector) period() float64 { return (d.last - d.first) / float64(d.clicks-1) }

// due returns the time of the next beat.
func (d *Detector) due() float64 { return d.last + d.period() }

func mean(values []float32) (mean float32) {
	for _, value := range values {
		mean += value
	}
	return mean / float32(len(values))
}
