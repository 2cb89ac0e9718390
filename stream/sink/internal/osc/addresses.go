package osc

import (
	"github.com/entrain/entrain/stream/sink/internal/hub"
	"github.com/entrain/entrain/tracker"
)

// Addresses says where in the receiver each kind of message goes. An empty one is not sent.
type Addresses struct {
	Beat  string // int n, float bpm, int beat in bar or 0, float confidence
	Tempo string // float bpm
	State string // string
	Phase string // float from 0 to 1, 60 times a second
}

func (a Addresses) packets(m hub.Message) []packet {
	switch {
	case m.Type == tracker.BeatEvent && a.Beat != "":
		return []packet{newPacket(a.Beat, "ifif").int(m.N).float(m.BPM).int(int64(m.BeatInBar)).float(m.Confidence)}
	case m.Type == tracker.TempoEvent && a.Tempo != "":
		return []packet{newPacket(a.Tempo, "f").float(m.BPM)}
	case m.Type == tracker.StateEvent && a.State != "":
		return []packet{newPacket(a.State, "s").string(m.State.String())}
	}
	return nil
}
