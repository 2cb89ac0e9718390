// Embedder imports nothing of Entrain but the tracker, and prints the tempo of a drum at 120 BPM.
package main

import (
	"fmt"
	"log"
	"math"
	"math/rand/v2"

	"github.com/entrain/entrain/tracker"
)

func main() {
	const rate = 22050
	t, err := tracker.New(rate, 1, tracker.DefaultConfig())
	if err != nil {
		log.Fatal(err)
	}
	noise := rand.New(rand.NewPCG(1, 1))
	beat := make([]float32, rate/2)
	for i := range beat {
		age := float64(i) / rate
		beat[i] = float32(0.5*math.Sin(2*math.Pi*60*age)*math.Exp(-age/0.1) + 0.1*noise.NormFloat64()*math.Exp(-age/0.03))
	}
	var bpm float64
	for range 40 {
		for _, event := range t.Process(nil, beat) {
			if event.Type == tracker.BeatEvent {
				bpm = event.BPM
			}
		}
	}
	fmt.Printf("%.0f BPM\n", bpm)
}
