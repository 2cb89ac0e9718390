// Package countin hears a count-in: a bar or two of bare, even clicks, after which a band starts on beat one.
package countin

import (
	"cmp"
	"math"

	"github.com/entrain/entrain/dsp"
	"github.com/entrain/entrain/tracker/internal/activity"
	"github.com/entrain/entrain/tracker/oscillator"
)

const (
	shortestGap, longestGap = 60.0 / 215, 60.0 / 55 // seconds between clicks
	longestEcho             = shortestGap / 2       // seconds after a click
	evenWithin              = 0.055                 // seconds by which a hand's click may miss the time that the earlier ones give
	fewestClicks            = 3

	// contrast is the factor by which a click stands out of the sound before it. Sounds that differ by its square are
	// not of one kind: two clicks of one count-in, or a band and the hush between its songs.
	contrast = 2.0
	// entryContrast is that by which a band's first note must have more body than the clicks. Less could be a harder click.
	entryContrast = 3.0

	// Any band has body, the sound up to 750 Hz, and clicks have little but treble, from 1.6 kHz.
	bodyBands, trebleFrom = 22, 32
	// The frames that hold an onset by the time that it is picked, and those before them with which it is compared.
	peakFrames, floorFrames = 8, 8
	// The memories of the present body, and of the band's.
	bodySeconds, bandSeconds = 0.4, 8.0
)

// A CountIn gives the band's tempo and count. The zero value is none.
type CountIn struct {
	FirstNote, Period float64 // seconds
	BeatsPerBar       int
}

type loudness struct{ body, treble float32 }

// A Detector listens to one stream. The zero value expects bars of three or four.
type Detector struct {
	BeatsPerBar int

	recent     [peakFrames + floorFrames]loudness // newest last
	body, band float32                            // the smoothed body, and its fading peak

	clicks       int
	first, last  float64  // seconds
	click        loudness // the most body since the first click, and the last one's rise in treble
	betweenSongs bool     // so these clicks are not a song's own notes

	bodyBefore float32 // at the last count-in
	entryBy    float64 // seconds: the end of that count-in's first beat, or 0 once it has passed
}

// Next takes a frame's band magnitudes, its onset if it has one, and the tracker's status.
func (d *Detector) Next(now float64, magnitudes []float32, onset oscillator.Onset, status activity.Status) CountIn {
	heard := loudness{mean(magnitudes[1:bodyBands]), mean(magnitudes[trebleFrom:dsp.Bands])}
	d.recent[copy(d.recent[:], d.recent[1:])] = heard
	d.body += (heard.body - d.body) / (bodySeconds * dsp.FrameRate)
	d.band = max(d.body, d.band-d.band/(bandSeconds*dsp.FrameRate))

	// Three clicks are a whole bar only if the band follows, so that first note cannot be foreseen.
	if d.counting() && now > d.due()-evenWithin && heard.body > entryContrast*d.click.body {
		entry, inThree := CountIn{d.due(), d.period(), 3}, d.BeatsPerBar == 0 && d.clicks%3 == 0
		if d.clicks = 0; inThree && now < entry.FirstNote+2*evenWithin {
			entry.FirstNote = max(entry.FirstNote, now-evenWithin/2)
			return entry
		}
		return CountIn{}
	}
	d.click.body = max(d.click.body, d.recent[0].body)
	if onset.Strength == 0 || !d.count(onset.T) {
		return CountIn{}
	}
	// The tracker still coasts when a band comes back from a stop, but by the third note the hush is over.
	hushed := status.Coasting && d.clicks >= fewestClicks && contrast*contrast*d.body < d.band
	d.betweenSongs = d.betweenSongs && d.clicks > 1 || !status.Beating || hushed
	if bar := cmp.Or(d.BeatsPerBar, 4); d.counting() && d.clicks%bar == 0 && d.clicks <= max(2*bar, 4) {
		return CountIn{d.due(), d.period(), bar}
	}
	return CountIn{}
}

// Expect waits for the band that a count-in foretells.
func (d *Detector) Expect(count CountIn) {
	d.bodyBefore, d.entryBy = d.body, count.FirstNote+count.Period
}

// Unanswered is true once, a beat after the first note was due, if no band came in. Many songs open with even, bright
// notes, and only this tells them from a count-in.
func (d *Detector) Unanswered(now float64) bool {
	if d.entryBy == 0 || now < d.entryBy {
		return false
	}
	late := now > d.entryBy+evenWithin // the user has set the beat meanwhile
	if d.entryBy = 0; late || d.body > contrast*d.bodyBefore {
		d.clicks = 0 // or the band's own notes could go on with the count
		return false
	}
	return true
}

// count reports whether an onset is a click. A faint onset or a click's echo is passed over, and any other sound ends the count.
func (d *Detector) count(at float64) bool {
	var floor, peak loudness
	for i, frame := range d.recent {
		if i < floorFrames {
			floor.treble += frame.treble / floorFrames
			floor.body = max(floor.body, frame.body)
		} else {
			peak = loudness{max(peak.body, frame.body), max(peak.treble, frame.treble)}
		}
	}
	gap := at - d.last
	if gap > longestGap {
		d.clicks = 0
	}
	rise := loudness{peak.body - floor.body, peak.treble - floor.treble}
	faint := max(rise.treble*contrast*contrast, rise.body) < d.click.treble
	echo := gap < longestEcho && max(rise.treble, rise.body) < contrast*d.click.treble
	switch {
	case d.clicks > 0 && (faint || echo):
		return false
	case peak.body > contrast*max(floor.body, peak.treble) || peak.treble < contrast*floor.treble:
		d.clicks = 0
		return false
	case d.clicks == 0 || gap < shortestGap || rise.treble > contrast*contrast*d.click.treble:
		d.clicks, d.first, d.click.body = 0, at, 0
	case d.clicks > 1 && math.Abs(at-d.due()) > evenWithin:
		d.clicks, d.first = 1, d.last
	}
	d.clicks, d.last, d.click.treble = d.clicks+1, at, rise.treble
	return true
}

func (d *Detector) counting() bool { return d.clicks >= fewestClicks && d.betweenSongs }

func (d *Detector) period() float64 { return (d.last - d.first) / float64(d.clicks-1) }

// due returns the time of the next beat.
func (d *Detector) due() float64 { return d.last + d.period() }

func mean(values []float32) (mean float32) {
	for _, value := range values {
		mean += value
	}
	return mean / float32(len(values))
}
