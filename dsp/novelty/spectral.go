package novelty

import (
	"math"
	"math/bits"

	"github.com/entrain/entrain/dsp/internal/vec"
)

const (
	spectrumWindow = 4096 // samples

	hfcFirstBin = 2
	hfcDelay    = 0.055

	percussiveFirstBin = 20
	percussiveGrowth   = 5 // in power
	// A bin must also end this far above nothing, as a share of the mean magnitude. Otherwise the bins
	// that a lossy codec empties and refills would count as much as a drum.
	percussiveFloor = 0.1
	percussiveDelay = 0.018
)

// spectrum gives the magnitudes at the frequencies of the reference spectrum's bins, whatever the
// sample rate: bin μ is always at μ·44100/4096 Hz. Those above the Nyquist frequency are left out.
type spectrum struct {
	samples    recent
	transform  *vec.Transform
	raw        []float32
	nearest    []int // for each reference bin, the nearest raw one
	magnitudes []float32
}

func newSpectrum(rate int) *spectrum {
	length := samplesAt(rate, spectrumWindow)
	size := 1 << bits.Len(uint(length-1))
	window := append(make([]float32, size-length), hann(length, 2)...) // a full-scale sine reads 1
	s := &spectrum{samples: make(recent, size), transform: vec.NewTransform(window), raw: make([]float32, size/2)}
	for bin := range spectrumWindow/2 + 1 {
		hz := float64(bin) * referenceRate / spectrumWindow
		if raw := int(math.Round(hz * float64(size) / float64(rate))); raw < len(s.raw) {
			s.nearest = append(s.nearest, raw)
		}
	}
	s.magnitudes = make([]float32, len(s.nearest))
	return s
}

func (s *spectrum) next(hop []float32) []float32 {
	s.samples.push(hop)
	s.transform.Magnitudes(s.raw, s.samples)
	for bin, raw := range s.nearest {
		s.magnitudes[bin] = s.raw[raw]
	}
	return s.magnitudes
}

// hfc is the high-frequency content, Σ μ·X[μ]².
type hfc struct{ spectrum *spectrum }

func newHFC(rate int) Curve { return hfc{newSpectrum(rate)} }

func (h hfc) Delay() float64 { return hfcDelay }

func (h hfc) Next(hop []float32) float64 {
	var sum float64
	for i, x := range h.spectrum.next(hop)[hfcFirstBin:] {
		sum += float64(hfcFirstBin+i) * float64(x) * float64(x)
	}
	return sum
}

// percussivity is the count of bins that grew more than fivefold.
type percussivity struct {
	spectrum *spectrum
	previous []float32
}

func newPercussivity(rate int) Curve {
	s := newSpectrum(rate)
	return &percussivity{spectrum: s, previous: make([]float32, len(s.magnitudes)-percussiveFirstBin)}
}

func (p *percussivity) Delay() float64 { return percussiveDelay }

func (p *percussivity) Next(hop []float32) float64 {
	all := p.spectrum.next(hop)
	var sum float32
	for _, x := range all {
		sum += x
	}
	floor := percussiveFloor * sum / float32(len(all))
	now := all[percussiveFirstBin:]
	grown := 0
	for i, x := range now {
		if before := p.previous[i]; x*x > percussiveGrowth*before*before+floor*floor {
			grown++
		}
	}
	copy(p.previous, now)
	return float64(grown)
}
