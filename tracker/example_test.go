package tracker_test

import (
	"fmt"
	"log"
	"slices"

	"github.com/entrain/entrain/stream/synth"
	"github.com/entrain/entrain/tracker"
)

func Example() {
	music := synth.Render(synth.Spec{Seconds: 12, BPM: 128})

	t, err := tracker.New(music.Rate, 1, tracker.DefaultConfig())
	if err != nil {
		log.Fatal(err)
	}
	var events []tracker.Event
	for block := range slices.Chunk(music.Samples, 512) {
		events = t.Process(events[:0], block)
		for _, event := range events {
			if event.Type == tracker.BeatEvent && event.N == 16 {
				fmt.Printf("%.0f BPM, %d to a bar\n", event.BPM, event.BeatsPerBar)
			}
		}
	}
	// Output: 128 BPM, 4 to a bar
}
