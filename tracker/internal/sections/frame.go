// Package sections follows the power in a few bands. It finds where the kick and bass leave and return,
// and measures three levels for lights.
package sections

import (
	"math"

	"github.com/entrain/entrain/dsp"
)

// Above the bass, the bands of dsp.Flux are summed in groups.
const (
	firstGrouped = 9 // 230 Hz
	groupWidth   = 5
	groups       = (dsp.Bands - firstGrouped) / groupWidth
	midGroups    = 8 // up to 4.4 kHz
)

// subWeights fade out above 90 Hz, where voices and chords begin. What is left there still serves a
// microphone that hears nothing lower.
var subWeights = [...]float32{1, 1, 1, 0.25, 0.06}

// faintest is a power far below any signal. It keeps logarithms finite, and filters out of the denormal range.
const faintest = 1e-18

// A Frame is the power of one frame of sound, by band.
type Frame struct {
	sub                     float32 // the kick and the lowest bass notes
	bass, lowMid, mid, high float32 // parted at 130 Hz, 230 Hz and 4.4 kHz
	groups                  [groups]float32
}

// Set takes the magnitudes of dsp.Flux.
func (f *Frame) Set(magnitudes *[dsp.Bands]float32) {
	var sub, bass, lowMid, mid, high float32
	for b, weight := range subWeights {
		power := float32(magnitudes[b] * magnitudes[b])
		sub, bass = sub+float32(weight*power), bass+power
	}
	for _, m := range magnitudes[len(subWeights):firstGrouped] {
		lowMid += float32(m * m)
	}
	for g := range f.groups {
		m := (*[groupWidth]float32)(magnitudes[firstGrouped+g*groupWidth:])
		power := (float32(m[0]*m[0]) + float32(m[1]*m[1])) + (float32(m[2]*m[2]) + float32(m[3]*m[3])) + float32(m[4]*m[4])
		if f.groups[g] = power + faintest; g < midGroups {
			mid += power
		} else {
			high += power
		}
	}
	f.sub, f.bass, f.lowMid, f.mid, f.high = sub+faintest, bass+faintest, lowMid, mid+faintest, high+faintest
}

func decibels(power float64) float64   { return 10 * math.Log10(power) }
func powerOf(decibels float64) float64 { return math.Pow(10, decibels/10) }
