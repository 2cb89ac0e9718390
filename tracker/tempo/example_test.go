package tempo_test

import (
	"fmt"
	"math"

	"github.com/entrain/entrain/stream/synth"
	"github.com/entrain/entrain/tracker/tempo"
)

func ExampleAnalyzer() {
	music := synth.Render(synth.Spec{Style: synth.House, BPM: 124, Seconds: 15})

	analyzer, err := tempo.NewAnalyzer(music.Rate, 1, tempo.Options{Methods: []string{"oscillator", "tempogram"}})
	if err != nil {
		panic(err)
	}
	analyzer.Process(music.Samples)
	for _, method := range []string{"oscillator", "tempogram"} {
		estimate, err := analyzer.Estimate(method)
		if err != nil {
			panic(err)
		}
		fmt.Printf("%s: %.0f BPM\n", method, estimate.BPM)
	}
	// Output:
	// oscillator: 124 BPM
	// tempogram: 124 BPM
}

func ExampleNewTempogram() {
	const rate = 512
	curve := make([]float64, 12*rate)
	for i := range curve {
		curve[i] = math.Sin(2 * math.Pi * 2.5 * float64(i) / rate)
	}
	gram, err := tempo.NewTempogram(curve, rate)
	if err != nil {
		panic(err)
	}
	bpm, _, err := gram.Histogram().Best()
	fmt.Printf("%.0f BPM %v\n", bpm, err)
	// Output: 150 BPM <nil>
}
