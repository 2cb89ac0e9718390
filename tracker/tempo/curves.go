package tempo

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
)

// smooth returns the Hann-weighted mean of the values within reach of each.
func smooth(values []float64, reach int) []float64 {
	weights := make([]float64, 2*reach+1)
	for i := range weights {
		weights[i] = 1 + math.Cos(math.Pi*float64(i-reach)/float64(reach+1))
	}
	smoothed := make([]float64, len(values))
	for i := range values {
		var sum, total float64
		for j := max(i-reach, 0); j <= min(i+reach, len(values)-1); j++ {
			sum += weights[j-i+reach] * values[j]
			total += weights[j-i+reach]
		}
		smoothed[i] = sum / total
	}
	return smoothed
}

// detrend returns each value less the mean of those within reach of it.
func detrend(curve []float64, reach int) []float64 {
	rest := make([]float64, len(curve))
	for i, v := range curve {
		around := curve[max(i-reach, 0):min(i+reach+1, len(curve))]
		rest[i] = v - floats.Sum(around)/float64(len(around))
	}
	return rest
}

func quantile(values []float64, share float64) float64 {
	return stat.Quantile(share, stat.Empirical, slices.Sorted(slices.Values(values)), nil)
}
