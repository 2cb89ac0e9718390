package eeg_test

import (
	"fmt"
	"log"

	"github.com/entrain/entrain/stream/eeg"
)

func ExampleRead() {
	rec, err := eeg.Read("testdata/two-channels.csv", eeg.Options{Weights: []float64{1, -1}})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(rec.Rate, "Hz", rec.Channels, rec.Trials[0].Curve)
	// Output: 250 Hz [Cz Pz] [2 -1.5 4]
}
