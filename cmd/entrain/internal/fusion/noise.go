package fusion

import (
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/dsp/fourier"
	"gonum.org/v1/gonum/dsp/window"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/entrain/entrain/tracker/tempo"
)

// A result is noise if its peak is no higher than chance makes one, and its trials have no spectrum of EEG
// either. The peak alone cannot decide: in real EEG even the right one is seldom above chance.

// chanceProminence is what noise exceeds in under one recording in a hundred, whatever its length.
const chanceProminence = 6.5

// prominence is how far the histogram at a tempo rises above its surroundings, as a share of them, times
// the root of the seconds that it averages.
func prominence(h tempo.Histogram, bpm, seconds float64) float64 {
	const near, far = 12, 36 // BPM; a peak of the 8 s window is narrower than near
	var peak float64
	var around []float64
	for i, score := range h.Score {
		if distance := math.Abs(h.BPM[i] - bpm); distance < 1 {
			peak = max(peak, score)
		} else if distance >= near && distance <= far {
			around = append(around, score)
		}
	}
	return (peak/stat.Mean(around, nil) - 1) * math.Sqrt(seconds)
}

// isPowerLaw reports whether a curve's spectrum is a straight line on logarithmic axes, as that of white,
// pink or brown noise is. EEG's rhythms and a recorder's filters bend it.
func isPowerLaw(curve []float64, rate float64) bool {
	const (
		mostSegments = 32  // with more, the slightest bend would count
		logVariance  = 2.4 // of a bin's log power: π²/6, and more since the window makes neighbours alike
		deviations   = 5   // of the chi-square that chance gives
	)
	size := 1 << int(math.Ceil(math.Log2(2*rate))) // 2 to 4 s
	fft, segments := fourier.NewFFT(size), min(len(curve)/size, mostSegments)
	logPower := make([]float64, size/2+1)
	for segment := range slices.Chunk(curve[:segments*size], size) {
		segment = slices.Clone(segment)
		floats.AddConst(-stat.Mean(segment, nil), segment)
		for bin, c := range fft.Coefficients(nil, window.Hann(segment)) {
			logPower[bin] += 2 * math.Log(cmplx.Abs(c)) / float64(segments)
		}
	}
	fits := func(frequency func(angle float64) float64) bool {
		var x, y, weights []float64 // of each half octave: mean log frequency, mean log power, and its precision
		for from, to := 2, 3; from < size/2; from, to = to, min(to*3/2, size/2) {
			var logs float64
			for bin := from; bin < to; bin++ {
				logs += math.Log(frequency(math.Pi * float64(bin) / float64(size)))
			}
			x, y = append(x, logs/float64(to-from)), append(y, stat.Mean(logPower[from:to], nil))
			weights = append(weights, float64((to-from)*segments)/logVariance)
		}
		level, slope := stat.LinearRegression(x, y, weights, false)
		misfit, freedom := 0.0, float64(len(x)-2)
		for i := range x {
			residual := y[i] - level - slope*x[i]
			misfit += weights[i] * residual * residual
		}
		return misfit < freedom+deviations*math.Sqrt(2*freedom)
	}
	// The spectrum of a running sum, such as a random walk, follows the sine of the frequency.
	return fits(func(angle float64) float64 { return angle }) || fits(math.Sin)
}
