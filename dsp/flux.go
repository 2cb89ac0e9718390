package dsp

import (
	"math"

	"github.com/entrain/entrain/dsp/internal/vec"
)

// Bands is the number of bands in which Flux measures.
const Bands = 64

const (
	lowestBandHz  = 20
	highestBandHz = 10500
	bandKneeHz    = 300 // bands are evenly wide below it, and logarithmic above

	analysisRate  = 22000 // Hz, at least: enough for the highest band
	windowSeconds = 1024.0 / 24000
	compression   = 20    // C in log(1 + C·X), X being 1 at the running level
	fluxDelay     = 0.021 // seconds from a sharp attack to the peak of the flux

	levelAttackSeconds  = 0.15
	levelReleaseSeconds = 4.0
)

// Flux is the incremental spectral flux: how much the log-compressed magnitudes of the bands rose
// against two frames earlier. It is independent of the input's gain, offset and sample rate.
type Flux struct {
	rate      float64 // after decimation
	decimator *decimator
	dcBlocker dcBlocker
	bank      *filterbank
	fresh     int // decimated samples that the newest hop gave
	follower  levelFollower
	loudness  float32

	earlier [2][Bands]float32 // magnitudes of the two frames before, older first
	levels  [Bands]float32
	rises   [Bands]float32
}

// NewFlux returns a Flux for a sample rate of at least 4 kHz.
func NewFlux(rate int) *Flux {
	edges := make([]float64, Bands+2)
	low, high := math.Log1p(float64(lowestBandHz)/bandKneeHz), math.Log1p(float64(highestBandHz)/bandKneeHz)
	for i := range edges {
		edges[i] = bandKneeHz * math.Expm1(low+(high-low)*float64(i)/(Bands+1))
	}
	factor := max(1, rate/analysisRate)
	f := &Flux{
		rate:      float64(rate) / float64(factor),
		decimator: newDecimator(factor, longestHop(rate)),
		follower:  levelFollower{attack: 1 / (levelAttackSeconds * FrameRate), release: 1 / (levelReleaseSeconds * FrameRate)},
	}
	f.dcBlocker = newDCBlocker(f.rate)
	f.bank = newFilterbank(f.rate, windowSeconds, 0.5, edges, longestHop(rate))
	return f
}

// Next takes the finite mono samples since the last frame, as HopEnd cuts them, and returns the
// mean rise of the bands.
func (f *Flux) Next(hop []float32) float64 {
	f.fresh = f.decimator.feed(&f.bank.signal, hop)
	f.dcBlocker.filter(f.bank.signal.newest(f.fresh))
	magnitudes := f.bank.measure()
	f.loudness = mean(magnitudes)
	gain := compression / f.follower.next(f.loudness)

	// Both frames are compressed at the present gain, or a change of gain would pass for an onset.
	vec.Log1p(f.levels[:], magnitudes, gain)
	vec.Log1p(f.rises[:], f.earlier[0][:], gain)
	f.earlier[0], f.earlier[1] = f.earlier[1], [Bands]float32(magnitudes)
	return float64(vec.Rise(f.rises[:], f.levels[:], f.rises[:])) / Bands
}

// Delay returns the seconds from an onset to its peak in the flux.
func (f *Flux) Delay() float64 { return fluxDelay }

// Magnitudes returns the newest frame's band magnitudes at the input's own gain, valid until the next
// call of Next. The bands' centres run from 38 Hz to 10 kHz, about 20 Hz apart at the bottom.
func (f *Flux) Magnitudes() []float32 { return f.earlier[1][:] }

// Levels returns the newest frame's compressed band magnitudes, valid until the next call of Next.
func (f *Flux) Levels() []float32 { return f.levels[:] }

// Rises returns the newest frame's flux band by band, valid until the next call of Next.
func (f *Flux) Rises() []float32 { return f.rises[:] }

// Loudness returns the newest frame's mean band magnitude, at the input's own gain. Music near full
// scale gives about 0.1.
func (f *Flux) Loudness() float64 { return float64(f.loudness) }
