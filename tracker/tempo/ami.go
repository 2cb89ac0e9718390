package tempo

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/entrain/entrain/tracker/tempo/internal/envelope"
	"github.com/entrain/entrain/tracker/tempo/internal/information"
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
	// The level is the mean of this many envelope values each side. Against one level for the whole
	// recording, slow swells would tell more than the beat does, and one loud bang would empty the histogram.
	amiLevelReach = amiRate / 5
	amiLevelFloor = 1e-3 // of the highest level, so that a pause is not raised to the music's loudness
	// A normalised envelope that stays under amiQuiet for more than amiPause values is a pause.
	amiQuiet = 0.05
	amiPause = 2 * amiMaxPeriod * amiRate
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

func (m *amiMethod) estimate() (Estimate, error) {
	levelled := normalise(m.envelope)
	sounding := withoutPauses(levelled)
	shortest, longest := int(amiMinPeriod*m.rate), int(math.Ceil(amiMaxPeriod*m.rate))
	if len(sounding) < 2*longest {
		return Estimate{}, noTempo("the sound is too brief between its pauses")
	}
	bits := smooth(information.AverageMutual(sounding, amiBins, longest+amiSmoothing), amiSmoothing)
	var scores Histogram
	for lag := longest; lag >= shortest; lag-- {
		scores.BPM = append(scores.BPM, 60*m.rate/float64(lag))
		scores.Score = append(scores.Score, bits[lag])
	}
	bpm, confidence, err := scores.Best()
	if err != nil {
		return Estimate{}, err
	}
	return Estimate{
		BPM: min(max(bpm, 60/amiMaxPeriod), 60/amiMinPeriod), Confidence: confidence, Scores: scores,
		Input: Signal{Name: "Hilbert envelope", Start: 2 / m.rate, Rate: m.rate, Values: levelled},
	}, nil
}

// normalise divides the envelope by its running level, which is to normalise the sound before it.
func normalise(envelope []float64) []float64 {
	levels := smooth(envelope, amiLevelReach)
	floats.AddConst(amiLevelFloor*floats.Max(levels)+math.SmallestNonzeroFloat64, levels)
	return floats.DivTo(levels, envelope, levels)
}

// withoutPauses cuts the pauses out. Silence foretells silence, the better the shorter the lag, and
// that slope would decide between the peaks.
func withoutPauses(levelled []float64) []float64 {
	kept := make([]float64, 0, len(levelled))
	quietFrom := 0
	for i, v := range levelled {
		if v >= amiQuiet {
			if i-quietFrom <= amiPause {
				kept = append(kept, levelled[quietFrom:i]...)
			}
			kept, quietFrom = append(kept, v), i+1
		}
	}
	return kept
}
