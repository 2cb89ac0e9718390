package grid_test

import (
	"fmt"

	"github.com/entrain/entrain/stream/synth"
	"github.com/entrain/entrain/tracker"
	"github.com/entrain/entrain/tracker/grid"
)

func ExampleAnalyzer() {
	music := synth.Render(synth.Spec{Style: synth.House, BPM: 126, Seconds: 20})

	analyzer, err := grid.NewAnalyzer(music.Rate, 1, tracker.DefaultConfig())
	if err != nil {
		panic(err)
	}
	analyzer.Process(music.Samples)
	g, err := analyzer.Grid()
	if err != nil {
		panic(err)
	}
	tempoMap, err := grid.Export("midi", grid.Recording{Grid: g})
	fmt.Printf("%.2f BPM, constant: %t; %s %v\n", g.BPM, g.Constant, tempoMap[:4], err)
	// Output: 126.00 BPM, constant: true; MThd <nil>
}
