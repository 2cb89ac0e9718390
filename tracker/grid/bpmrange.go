package grid

import (
	"slices"

	"github.com/entrain/entrain/tracker"
	"github.com/entrain/entrain/tracker/internal/level"
)

// strideFor returns the power of two that brings a period into the user's range, as in the live tracker.
func strideFor(period float64, config tracker.Config) float64 {
	return level.New(config.MinBPM, config.MaxBPM, 0).Stride(period)
}

// intoRange halves or doubles beats whose range lies beyond the map's tempi, and counts them afresh.
func intoRange(beats []beat, config tracker.Config) []beat {
	if len(beats) == 0 {
		return nil
	}
	var periods []float64
	for _, b := range beats {
		periods = append(periods, b.period)
	}
	stride := strideFor(slices.Sorted(slices.Values(periods))[len(periods)/2], config)
	for ; stride < 1; stride *= 2 {
		beats = doubled(beats)
	}
	for ; stride > 1; stride /= 2 {
		beats = halved(beats)
	}
	return beats
}

func doubled(beats []beat) (twice []beat) {
	for i, b := range beats {
		cell, cells := 2*b.place.Cell, 2*b.place.BeatsPerBar
		b.period, b.place.Cell = b.period/2, cell%cells
		twice = append(twice, b)
		if i+1 < len(beats) && beats[i+1].t-b.t < 3*b.period {
			b.t, b.place.Cell = (b.t+beats[i+1].t)/2, (cell+2)%cells
			twice = append(twice, b)
		}
	}
	return twice
}

func halved(beats []beat) (half []beat) {
	count := 0 // beats since a bar of the result began
	for i, b := range beats {
		if inBar := b.place.Cell / 2; i == 0 || count%b.place.BeatsPerBar != inBar {
			count = inBar
		}
		if count%2 == 0 {
			b.period, b.place.Cell = 2*b.period, count%(2*b.place.BeatsPerBar)
			half = append(half, b)
		}
		count++
	}
	return half
}
