package tempo

import (
	"cmp"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/entrain/entrain/dsp"
	"github.com/entrain/entrain/dsp/novelty"
)

const (
	tempogramMinBPM = 30
	tempogramMaxBPM = 240
	// Spans, in seconds.
	tempogramWindow     = 8.0
	tempogramHop        = 0.5
	tempogramTrend      = 0.5                 // the moving average that is taken off the curve
	tempogramMinSeconds = tempogramWindow / 2 // two periods of the slowest tempo
	// A faster curve is averaged down to between this many values a second and twice as many.
	tempogramRate = 100
	// Variation this far below the curve's size is rounding error, and is not scaled up to unit length.
	flatness = 1e-9
)

// A Tempogram tells how strongly a curve repeats at each tempo, moment by moment.
type Tempogram struct {
	BPM  []float64   // 30 to 240, in steps of 1
	Time []float64   // the centre of each frame, in seconds
	Rows [][]float64 // a frame each, by tempo: of unit length, or all zero where the curve is flat
}

// NewTempogram analyses any curve of rate values a second: a novelty curve, or a sum of EEG
// channels. It takes the 0.5 s moving average off by itself, and leaves curve as it is. A curve that is
// flat, or shorter than 4 s, gives a *NoTempoError.
func NewTempogram(curve []float64, rate float64) (*Tempogram, error) {
	if nyquist := 2.0 * tempogramMaxBPM / 60; !(rate > nyquist) || math.IsInf(rate, 0) {
		return nil, fmt.Errorf("a rate of %g Hz cannot carry %d BPM: it must be above %g Hz", rate, tempogramMaxBPM, nyquist)
	}
	seconds := float64(len(curve)) / rate
	if seconds < tempogramMinSeconds {
		return nil, tooShort(seconds, tempogramMinSeconds)
	}
	for i, v := range curve {
		if math.IsNaN(v) || math.IsInf(v, 0) {
			return nil, fmt.Errorf("the value at %.3f s is %v", float64(i)/rate, v)
		}
	}
	factor := max(int(rate/tempogramRate), 1)
	rate /= float64(factor)
	curve = detrend(normalisedBlockMeans(curve, factor), int(tempogramTrend*rate/2))
	if floats.Norm(curve, math.Inf(1)) < flatness {
		return nil, noTempo("the signal is flat")
	}

	gram := &Tempogram{BPM: emptyHistogram(tempogramMinBPM, tempogramMaxBPM, 1).BPM}
	bank := newFourierBank(gram.BPM, rate)
	for t := 0.0; t <= seconds; t += tempogramHop {
		gram.Time = append(gram.Time, t)
		gram.Rows = append(gram.Rows, bank.frame(curve, int(t*rate)))
	}
	return gram, nil
}

// Histogram returns the tempogram's mean over time.
func (t *Tempogram) Histogram() Histogram {
	h := Histogram{BPM: t.BPM, Score: make([]float64, len(t.BPM))}
	for _, row := range t.Rows {
		floats.AddScaled(h.Score, 1/float64(len(t.Rows)), row)
	}
	return h
}

// A sharp attack has as much in each harmonic of the beat as in the beat itself. Smoothing the music's
// curve over this many frames each side tips the balance to the lower ones.
const noveltySmoothing = 8

type tempogramMethod struct{ series *novelty.Series }

func newTempogramMethod(rate int, options Options) (method, error) {
	series, err := novelty.NewSeries(cmp.Or(options.Novelty, "flux"), rate)
	return tempogramMethod{series}, err
}

func (m tempogramMethod) hear(mono []float32) { m.series.Append(mono) }

func (m tempogramMethod) estimate() (Estimate, error) {
	gram, err := NewTempogram(smooth(m.series.Values, noveltySmoothing), dsp.FrameRate)
	if err != nil {
		return Estimate{}, err
	}
	estimate := Estimate{Scores: gram.Histogram(), Input: signalOf(m.series), Tempogram: gram}
	estimate.BPM, estimate.Confidence, err = estimate.Scores.Best()
	return estimate, err
}

// normalisedBlockMeans returns the mean of each factor values, with the curve's largest scaled to 1.
func normalisedBlockMeans(curve []float64, factor int) []float64 {
	means := make([]float64, len(curve)/factor)
	size := floats.Norm(curve, math.Inf(1))
	if size == 0 {
		return means
	}
	for i, v := range curve[:len(means)*factor] {
		means[i/factor] += v / size / float64(factor)
	}
	return means
}

// fourierBank holds a Hann-windowed cosine and sine for each tempo.
type fourierBank struct {
	cos, sin [][]float64
	length   int
}

func newFourierBank(tempi []float64, rate float64) fourierBank {
	bank := fourierBank{length: int(tempogramWindow * rate)}
	for _, bpm := range tempi {
		cos, sin := make([]float64, bank.length), make([]float64, bank.length)
		for i := range cos {
			hann := 0.5 - 0.5*math.Cos(2*math.Pi*float64(i)/float64(bank.length))
			s, c := math.Sincos(2 * math.Pi * bpm / 60 * float64(i) / rate)
			cos[i], sin[i] = hann*c, hann*s
		}
		bank.cos, bank.sin = append(bank.cos, cos), append(bank.sin, sin)
	}
	return bank
}

// frame returns the unit-length magnitudes around centre. The curve is zero beyond its ends.
func (b fourierBank) frame(curve []float64, centre int) []float64 {
	start := centre - b.length/2
	part := curve[max(start, 0):min(start+b.length, len(curve))]
	from := max(-start, 0)
	row := make([]float64, len(b.cos))
	for k := range row {
		row[k] = math.Hypot(floats.Dot(part, b.cos[k][from:from+len(part)]), floats.Dot(part, b.sin[k][from:from+len(part)]))
	}
	if length := floats.Norm(row, 2); length > flatness {
		floats.Scale(1/length, row)
	} else {
		clear(row)
	}
	return row
}
