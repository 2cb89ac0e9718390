// Package information measures how much a signal tells about its own future.
package information

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// AverageMutual returns, for each lag from 0 to maxLag, the mutual information in bits between x
// and x delayed by that lag, from histograms of bins equal-width bins over x's range. Every lag uses
// as many pairs, so that the bias of a finite histogram is the same for all. It panics unless bins
// is 1 to 256 and maxLag is less than len(x).
func AverageMutual(x []float64, bins, maxLag int) []float64 {
	if bins < 1 || bins > 256 {
		panic("information: the count of bins is outside 1 to 256")
	}
	levels := quantise(x, bins)
	pairs := len(x) - maxLag
	earlier, later, joint := make([]int, bins), make([]int, bins), make([]int, bins*bins)
	for _, level := range levels[:pairs] {
		earlier[level]++
	}
	mutual := make([]float64, maxLag+1)
	for lag := range mutual {
		clear(later)
		clear(joint)
		for i, level := range levels[lag : lag+pairs] {
			later[level]++
			joint[int(levels[i])*bins+int(level)]++
		}
		mutual[lag] = max(entropy(earlier, pairs)+entropy(later, pairs)-entropy(joint, pairs), 0)
	}
	return mutual
}

func quantise(x []float64, bins int) []uint8 {
	levels := make([]uint8, len(x))
	low, high := floats.Min(x), floats.Max(x)
	if high > low {
		for i, v := range x {
			levels[i] = uint8(min(max(int((v-low)/(high-low)*float64(bins)), 0), bins-1))
		}
	}
	return levels
}

func entropy(counts []int, total int) float64 {
	var bits float64
	for _, count := range counts {
		if count > 0 {
			share := float64(count) / float64(total)
			bits -= share * math.Log2(share)
		}
	}
	return bits
}
