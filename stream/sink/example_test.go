package sink_test

import (
	"os"

	"github.com/entrain/entrain/stream"
	"github.com/entrain/entrain/stream/sink"
	"github.com/entrain/entrain/tracker"
)

func Example() {
	set, err := sink.Open(sink.Config{
		Print: &sink.Print{To: os.Stdout, Format: sink.JSONL, Events: []tracker.EventType{tracker.TempoEvent}},
	})
	if err != nil {
		panic(err)
	}
	defer func() { _ = set.Close() }()

	// These would come from a tracker's Process and Timeline.
	events := []tracker.Event{{Type: tracker.TempoEvent, T: 1.5, BPM: 128, Confidence: 0.7}}
	if err := set.Publish(events, stream.Snapshot{}); err != nil {
		panic(err)
	}
	// Output: {"type":"tempo","t":1.5,"bpm":128.0,"confidence":0.7}
}

func Example_sectionsAndLevels() {
	config := sink.Config{Print: &sink.Print{
		To: os.Stdout, Format: sink.JSONL, Events: []tracker.EventType{tracker.BeatEvent, tracker.SectionEvent, tracker.LevelsEvent},
	}}
	set, err := sink.Open(config)
	if err != nil {
		panic(err)
	}
	defer func() { _ = set.Close() }()

	// These would come from a tracker made with config.Configure(tracker.DefaultConfig()).
	events := []tracker.Event{
		{Type: tracker.BeatEvent, T: 61, N: 129, BPM: 128, Confidence: 0.9, Kappa: 4, BeatInBar: 1, BeatsPerBar: 4, BarInPhrase: 5},
		{Type: tracker.SectionEvent, T: 61.02, Section: tracker.Drop},
		{Type: tracker.LevelsEvent, T: 61.04, Levels: tracker.Levels{Bass: 0.91, Mid: 0.55, High: 0.32}},
	}
	if err := set.Publish(events, stream.Snapshot{}); err != nil {
		panic(err)
	}
	// Output:
	// {"type":"beat","t":61.0,"n":129,"bpm":128.0,"confidence":0.9,"kappa":4.0,"beat_in_bar":1,"beats_per_bar":4,"bar_in_phrase":5,"changed":false}
	// {"type":"section","t":61.02,"section":"drop"}
	// {"type":"levels","t":61.04,"bass":0.91,"mid":0.55,"high":0.32}
}
