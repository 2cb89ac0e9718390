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
