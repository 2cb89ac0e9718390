package sections

import (
	"math"

	"github.com/entrain/entrain/dsp"
)

// LevelRate is the number of readings a second.
const LevelRate = 30

const (
	memorySeconds = 30
	outliers      = 2 // of those seconds, the loudest are passed over, or one pop would dim them all

	release     = 0.7  // of the power at each frame, so that a hit is seen by one reading at least
	peakRelease = 0.95 // of the peak power at each reading: 7 dB a second

	quietest = 1e-10 // a power near −90 dBFS: below it the bands hold only noise
)

// leastShares are the lowest reference of each band, against the loudest band's, so that a band which holds
// next to nothing is not raised to 1. Music has far less power in its highs.
var leastShares = [3]float64{1e-2, 1e-3, 1e-4}

// A Meter gives the amplitude of the bass, the mids and the highs, each against its peaks in the last half
// minute of music. Its zero value is ready, and it allocates nothing.
type Meter struct {
	bands  [3]bandMeter
	frames int // into the second
	levels [3]float64
}

type bandMeter struct {
	power     float64
	peak      float64 // recent, for when the sound is louder than any that is remembered
	second    float64 // the peak of this second
	seconds   [memorySeconds]float64
	oldest    int
	reference float64
}

// Levels returns the last reading.
func (m *Meter) Levels() [3]float64 { return m.levels }

// Next takes a frame, and reports whether there is a new reading. Silence is not remembered, and nor is the
// bass of a break, so they read low however long they last.
func (m *Meter) Next(f *Frame, silent, inBreak bool) bool {
	for i, power := range [...]float32{f.bass, f.lowMid + f.mid, f.high} {
		b := &m.bands[i]
		b.power = max(release*b.power, float64(power))
	}
	if m.frames++; m.frames*LevelRate%dsp.FrameRate >= LevelRate {
		return false
	}
	loudest := quietest
	for i := range m.bands {
		b := &m.bands[i]
		b.peak, b.second = max(peakRelease*b.peak, b.power), max(b.second, b.power)
		loudest = max(loudest, b.peak, b.reference)
	}
	for i := range m.bands {
		b := &m.bands[i]
		m.levels[i] = math.Sqrt(b.power / max(b.peak, b.reference, leastShares[i]*loudest, quietest))
	}
	if m.frames == dsp.FrameRate {
		m.frames = 0
		for i := range m.bands {
			m.bands[i].endSecond(!silent && (i > 0 || !inBreak))
		}
	}
	return true
}

func (b *bandMeter) endSecond(remember bool) {
	if remember {
		b.seconds[b.oldest], b.oldest = b.second, (b.oldest+1)%memorySeconds
		var top [outliers + 1]float64 // highest first
		for _, peak := range b.seconds {
			for i := range top {
				if peak > top[i] {
					top[i], peak = peak, top[i]
				}
			}
		}
		b.reference = top[outliers]
	}
	b.second = 0
}
