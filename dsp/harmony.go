package dsp

import (
	"math"

	"github.com/entrain/entrain/dsp/internal/vec"
)

// harmonyMeasures is the number of values that harmony.measure gives.
const harmonyMeasures = 2*len(chordMemories) + 3*registers + 2

const (
	lowestNote    = 31 // MIDI: G1, 49 Hz
	notes         = 56
	bassNotes     = 22 // up to E3
	registers     = 4
	pitchRate     = 2700 // Hz, at least: enough for the highest note
	pitchSeconds  = 0.17 // long enough to tell bass notes apart
	pitchPeakAt   = 0.7  // the window leans to the present, which shortens its delay
	noteFollow    = 0.2  // share of the gap that the recent notes close in a step
	noteMemory    = 0.98 // a note that sounded within about a second is not new
	pitchCompress = 4
)

// chordMemories are the shares by which the remembered chords move in a step of 20 ms: they look back
// about half a beat, a beat, a bar, and far enough to know the key.
var chordMemories = [...]float32{1. / 10, 1. / 30, 1. / 90, 1. / 600}

// harmony measures how the notes change: where the chord or the bass moves, and where a soft note
// enters that has no attack to speak of. No measure depends on the key.
type harmony struct {
	flux      *Flux
	decimator *decimator
	bank      *filterbank
	follower  levelFollower

	levels, peaks, lastPeaks, recent, heard [notes]float32
	chroma                                  [2]chroma                     // bass, then treble
	chords                                  [2][len(chordMemories)]chroma // bass, then treble
}

type chroma [12]float32

// newHarmony returns a harmony for the input of flux.
func newHarmony(flux *Flux) *harmony {
	edges := make([]float64, notes+2)
	for i := range edges {
		edges[i] = 440 * math.Exp2(float64(lowestNote+i-1-69)/12)
	}
	factor := max(1, int(flux.rate/pitchRate))
	longest := longestHop(int(flux.rate)) + 2
	return &harmony{
		flux:      flux,
		decimator: newDecimator(factor, longest),
		bank:      newFilterbank(flux.rate/float64(factor), pitchSeconds, pitchPeakAt, edges, longest),
		follower:  levelFollower{attack: 2 * flux.follower.attack, release: 2 * flux.follower.release},
	}
}

// feed takes in the hop that the Flux has just been given. Call it after every Flux.Next.
func (h *harmony) feed() {
	h.decimator.feed(&h.bank.signal, h.flux.bank.signal.newest(h.flux.fresh))
}

// measure appends harmonyMeasures values, each roughly between 0 and 1. Call it every second frame.
func (h *harmony) measure(dst []float32) []float32 {
	magnitudes := h.bank.measure()
	vec.Log1p(h.levels[:], magnitudes, pitchCompress/h.follower.next(mean(magnitudes)))
	h.lastPeaks = h.peaks
	h.findPeaks()

	dst = h.appendChordChange(dst, 0, 0, bassNotes)
	dst = h.appendChordChange(dst, 1, bassNotes, notes)
	for r := range registers {
		dst = h.appendNoteChange(dst, r*notes/registers, (r+1)*notes/registers)
	}
	return append(dst,
		steadiness(h.peaks[:bassNotes], h.lastPeaks[:bassNotes]),
		steadiness(h.peaks[bassNotes:], h.lastPeaks[bassNotes:]))
}

// findPeaks keeps what stands above the notes a tone away, which drums and noise do not.
func (h *harmony) findPeaks() {
	var around [notes]float32
	for n := range around {
		around[n] = (h.levels[max(n-2, 0)] + h.levels[min(n+2, notes-1)]) / 2
	}
	vec.Rise(h.peaks[:], h.levels[:], around[:])
}

func (h *harmony) appendChordChange(dst []float32, register, from, to int) []float32 {
	now, memories := &h.chroma[register], &h.chords[register]
	clear(now[:])
	for n, peak := range h.peaks[from:to] {
		now[uint8(from+n)%12] += peak
	}
	var nowSquared float32
	for _, x := range now {
		nowSquared += float32(x * x)
	}
	for m, share := range chordMemories {
		var product, pastSquared float32
		for c := range now {
			x, past := now[c], memories[m][c]
			product, pastSquared = product+float32(x*past), pastSquared+float32(past*past)
			memories[m][c] = past + float32(share*(x+tiny-past))
		}
		dst = append(dst, 1-cosine(product, nowSquared, pastSquared))
	}
	return dst
}

// appendNoteChange gives a register's notes that swell, its notes that are new, and how tonal it is.
func (h *harmony) appendNoteChange(dst []float32, from, to int) []float32 {
	var swell, novel, tonal float32
	for n := from; n < to; n++ {
		level, peak := h.levels[n], h.peaks[n]
		swell += positive(level - h.recent[n])
		fresh := positive(peak - h.heard[n])
		novel += fresh
		tonal += peak
		h.recent[n] += float32(noteFollow * (level + tiny - h.recent[n]))
		h.heard[n] = float32(noteMemory*h.heard[n]) + float32(noteFollow*fresh) + tiny
	}
	return append(dst, swell/4, novel/2, tonal/4)
}

// steadiness is near 1 for held notes, and lower for speech and noise.
func steadiness(now, before []float32) float32 {
	var ab, aa, bb float32
	for i, b := range before[:len(now)] {
		a := now[i]
		ab, aa, bb = ab+float32(a*b), aa+float32(a*a), bb+float32(b*b)
	}
	return 1 - float32(math.Sqrt(float64(positive(1-cosine(ab, aa, bb)))))
}

// tiny keeps decaying values out of the denormal range, where arithmetic is very slow.
const tiny = 1e-9

func positive(x float32) float32 {
	return math.Float32frombits(math.Float32bits(x) &^ uint32(int32(math.Float32bits(x))>>31))
}

// cosine takes the dot products of two vectors. It falls to 0 where either is next to nothing.
func cosine(ab, aa, bb float32) float32 {
	const faint = 1e-3
	return ab / float32(math.Sqrt(float64((aa+faint)*(bb+faint))))
}
