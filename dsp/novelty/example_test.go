package novelty_test

import (
	"fmt"

	"github.com/entrain/entrain/dsp/novelty"
)

func ExampleSeries() {
	const rate = 44100
	clicks := make([]float32, 2*rate)
	clicks[rate/2], clicks[rate*6/5] = 1, 1

	series, err := novelty.NewSeries("flux", rate)
	if err != nil {
		panic(err)
	}
	series.Append(clicks)
	onsets, err := series.Onsets("threshold")
	fmt.Printf("%.1f %v\n", onsets, err)
	// Output: [0.5 1.2] <nil>
}
