package synth

import (
	"math"
	"math/rand/v2"
)

// A triad is three pitches in semitones above the key note, its root first.
type triad [3]int

// progressions are four bars each, in a minor key.
var progressions = [...][4]triad{
	{{0, 3, 7}, {-4, 0, 3}, {3, 7, 10}, {-2, 2, 5}},
	{{0, 3, 7}, {-2, 2, 5}, {-4, 0, 3}, {-5, -1, 2}},
	{{0, 3, 7}, {5, 8, 12}, {-2, 2, 5}, {3, 7, 10}},
	{{0, 3, 7}, {3, 7, 10}, {-4, 0, 3}, {5, 8, 12}},
}

const (
	padLevel       = 0.022
	padFadeSeconds = 0.25 // slow enough that a change of chord is no drum hit
	padDetune      = 1.003
)

// A band plays one piece. It renders each note once and keeps it.
type band struct {
	voices
	keyHz   float64 // the key note, in the bass's octave
	chords  [4]triad
	tune    [16]int // for each step of a bar, which of the chord's notes the melody takes
	padWave *wavetable
	notes   map[note][]float32
}

type note struct {
	part  instrument
	chord triad // zero for drums
	tone  int   // the melody's choice from the chord
}

func newBand(rate int, score *rand.Rand) *band {
	b := &band{
		voices:  newVoices(rate, score),
		keyHz:   between(score, 49, 65),
		chords:  progressions[score.IntN(len(progressions))],
		padWave: mellowSaw(),
		notes:   map[note][]float32{},
	}
	for i := range b.tune {
		b.tune[i] = score.IntN(len(triad{}))
	}
	return b
}

func (b *band) hz(semitones, octave int) float64 {
	return b.keyHz * math.Exp2(float64(octave)+float64(semitones)/12)
}

func (b *band) playBeat(mix []float32, g groove, beat Beat, bar int, score *rand.Rand) {
	for step := range stepsPerBeat {
		steps := float64(step) + g.swing*float64(step%2)
		start := int(math.Round((beat.T + steps/stepsPerBeat*60/beat.BPM) * b.rate))
		for part := range instrumentCount {
			loudness := g.loudness(part, beat.BeatInBar, step)
			if loudness == 0 {
				continue
			}
			n := note{part: part}
			if part >= bass {
				n.chord = b.chords[bar%len(b.chords)]
			}
			if part == melody {
				n.tone = b.tune[(beat.BeatInBar-1)*stepsPerBeat+step]
			}
			gain := float32(loudness * between(score, 0.88, 1))
			rest, sound := mix[min(start, len(mix)):], b.sound(n)
			for i, x := range sound[:min(len(sound), len(rest))] {
				rest[i] += gain * x
			}
		}
	}
}

func (b *band) sound(n note) []float32 {
	sound, rendered := b.notes[n]
	if rendered {
		return sound
	}
	switch n.part {
	case kick:
		sound = b.kick()
	case snare:
		sound = b.snare()
	case hat:
		sound = b.cymbal(0.016)
	case openHat:
		sound = b.cymbal(0.06)
	case bass:
		sound = b.pluck(0.5, 0.11, 450, b.hz(n.chord[0], 0))
	case chord:
		sound = b.pluck(0.12, 0.09, 2600, b.hz(n.chord[0], 2), b.hz(n.chord[1], 2), b.hz(n.chord[2], 2))
	case melody:
		sound = b.pluck(0.2, 0.13, 1800, b.hz(n.chord[n.tone], 3))
	}
	b.notes[n] = sound
	return sound
}

// playPad holds a bar's chord from start to end, in seconds, and lets it fade under the next.
func (b *band) playPad(mix []float32, start, end float64, bar int) {
	first := int(start * b.rate)
	held := mix[first:min(int((end+padFadeSeconds)*b.rate), len(mix))]
	var tones [2 * len(triad{})]oscillator
	for i, semitones := range b.chords[bar%len(b.chords)] {
		tones[2*i] = b.oscillator(b.hz(semitones, 2))
		tones[2*i+1] = b.oscillator(b.hz(semitones, 2) * padDetune)
	}
	fade := padFadeSeconds * b.rate
	length := (end-start)*b.rate + fade
	for i := range held {
		var sum float32
		for k := range tones {
			sum += tones[k].next(b.padWave)
		}
		level := padLevel
		if edge := math.Min(float64(i), length-float64(i)); edge < fade {
			level *= edge / fade
		}
		held[i] += float32(level) * sum
	}
}
