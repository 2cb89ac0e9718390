package tempo

import (
	"math"

	"github.com/entrain/entrain/dsp/envelope"
	"github.com/entrain/entrain/dsp/information"
)

const (
	amiMinPeriod  = 0.25 // seconds
	amiMaxPeriod  = 1.0
	amiMinSeconds = 4
	amiRate       = 200 // envelope values a second, as nearly as a whole decimation factor allows
	amiBins       = 64
	// The curve is smoothed over this many lags each side. A histogram of a short recording is sparse,
	// and its noise would make a peak of every third lag.
	amiSmoothing = 6
)

type amiMethod struct {
	hilbert  *envelope.Hilbert
	rate     float64
	envelope []float64
}

func newAMIMethod(rate int, _ Options) (method, error) {
	factor := int(math.Round(float64(rate) / amiRate))
	return &amiMethod{hilbert: envelope.NewHilbert(rate, factor), rate: float64(rate) / float64(factor)}, nil
}

func (m *amiMethod) hear(mono []float32) { m.envelope = m.hilbert.Append(m.envelope, mono) }

// The histograms span the envelope's own range, which normalises the sound.
func (m *amiMethod) estimate() (Estimate, error) {
	shortest, longest := int(amiMinPeriod*m.rate), int(math.Ceil(amiMaxPeriod*m.rate))
	bits := smooth(information.AverageMutual(m.envelope, amiBins, longest+amiSmoothing), amiSmoothing)
	var scores Histogram
	for lag := longest; lag >= shortest; lag-- {
		scores.BPM = append(scores.BPM, 60*m.rate/float64(lag))
		scores.Score = append(scores.Score, bits[lag])
	}
	bpm, confidence, err := scores.Best()
	return Estimate{
		BPM: bpm, Confidence: confidence, Scores: scores,
		Input: Signal{Name: "Hilbert envelope", Rate: m.rate, Values: m.envelope},
	}, err
}
