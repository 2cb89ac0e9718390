// Package synth makes seeded music whose true beats are known, and simulates a room to hear
// it in. It plays the demo, and gives tests their input.
package synth

import (
	"cmp"
	"math"
	"math/rand/v2"
)

const (
	defaultRate = 44100
	peakLevel   = 0.7 // of full scale, leaving room for a click or noise on top
)

// A Spec describes a piece. Only Seconds is needed; the same Spec always gives the same Music.
type Spec struct {
	Style   Style
	Seconds float64
	Rate    int    // samples a second, or 0 for 44100
	Seed    uint64 // picks the key, the chords, the sounds and the first beat's time

	// BPM is a steady tempo, or 0 for one that the seed picks from those usual for the style.
	BPM float64
	// Tempo, if set, replaces BPM: it gives the tempo of the beat that starts at t seconds.
	Tempo func(t float64) float64
	// Breakdown, if set, leaves only the pad sounding in each beat for whose time it is true.
	Breakdown func(t float64) bool
}

// A Beat is one true beat.
type Beat struct {
	T           float64 // seconds
	BPM         float64 // the tempo from this beat to the next
	BeatInBar   int     // from 1
	BeatsPerBar int
}

// Music is a rendered piece. Its first beat starts a bar, 0.1 to 0.6 s in.
type Music struct {
	Samples []float32 // mono, peaking at 0.7
	Rate    int
	Beats   []Beat
}

// Times returns the time of each beat, in seconds.
func (m Music) Times() []float64 {
	times := make([]float64, len(m.Beats))
	for i, beat := range m.Beats {
		times[i] = beat.T
	}
	return times
}

// Render plays the piece. It panics if the style is unknown or a tempo is not positive.
func Render(spec Spec) Music {
	rate := cmp.Or(spec.Rate, defaultRate)
	groove := grooves[spec.Style]
	// The score has its own generator, so that the rate changes neither beats nor notes.
	score := rand.New(rand.NewPCG(spec.Seed, uint64(spec.Style)))
	beats := layBeats(spec, groove, score)

	band := newBand(rate, score)
	samples := make([]float32, int(math.Round(spec.Seconds*float64(rate))))
	for n, beat := range beats {
		bar := n / beat.BeatsPerBar
		if beat.BeatInBar == 1 {
			band.playPad(samples, beat.T, barEnd(beats, n), bar)
		}
		if spec.Breakdown == nil || !spec.Breakdown(beat.T) {
			band.playBeat(samples, groove, beat, bar, score)
		}
	}
	normalise(samples, peakLevel)
	return Music{Samples: samples, Rate: rate, Beats: beats}
}

func layBeats(spec Spec, g groove, score *rand.Rand) []Beat {
	steadyBPM := cmp.Or(spec.BPM, between(score, g.slowestBPM, g.fastestBPM))
	var beats []Beat
	for t := between(score, 0.1, 0.6); t < spec.Seconds; {
		bpm := steadyBPM
		if spec.Tempo != nil {
			bpm = spec.Tempo(t)
		}
		if !(bpm > 0) || math.IsInf(bpm, 0) {
			panic("synth: the tempo is not a positive number")
		}
		beats = append(beats, Beat{T: t, BPM: bpm, BeatInBar: len(beats)%g.beatsPerBar + 1, BeatsPerBar: g.beatsPerBar})
		t += 60 / bpm
	}
	return beats
}

// barEnd returns when the bar that starts with beats[first] ends.
func barEnd(beats []Beat, first int) float64 {
	last := beats[min(first+beats[first].BeatsPerBar, len(beats))-1]
	return last.T + 60/last.BPM
}

func peakOf(samples []float32) (peak float32) {
	for _, x := range samples {
		if x > peak {
			peak = x
		} else if -x > peak {
			peak = -x
		}
	}
	return peak
}

// normalise brings the samples' peak to level, unless they are silent.
func normalise(samples []float32, level float32) {
	if peak := peakOf(samples); peak > 0 {
		scale(samples, level/peak)
	}
}

func scale(samples []float32, gain float32) {
	for i := range samples {
		samples[i] *= gain
	}
}

func between(random *rand.Rand, low, high float64) float64 {
	return low + (high-low)*random.Float64()
}
