package plots

import (
	"math"
	"strconv"

	"gonum.org/v1/plot"
)

// roundTicks labels multiples of 1, 2 or 5 times a power of ten. gonum's own give three labels at odd
// places, which is too few to read a tempo from.
type roundTicks struct{ mostSteps float64 }

func (r roundTicks) Ticks(low, high float64) []plot.Tick {
	step := math.Pow(10, math.Floor(math.Log10((high-low)/r.mostSteps)))
	for _, factor := range []float64{2, 2.5, 2} {
		if (high-low)/step > r.mostSteps {
			step *= factor
		}
	}
	var ticks []plot.Tick
	first := math.Ceil(low / step)
	for i := 0.0; i <= r.mostSteps && (first+i)*step <= high; i++ {
		value := (first + i) * step
		ticks = append(ticks, plot.Tick{Value: value, Label: strconv.FormatFloat(value, 'g', 6, 64)})
	}
	return ticks
}
