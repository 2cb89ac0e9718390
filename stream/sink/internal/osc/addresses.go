package osc

import (
	"github.com/entrain/entrain/stream/sink/internal/hub"
	"github.com/entrain/entrain/tracker"
)

// Addresses says where in the receiver each kind of message goes. An empty one is not sent.
type Addresses struct {
	Beat    string // int n, float bpm, int beat in bar or 0, float confidence
	Tempo   string // float bpm
	State   string // string
	Phase   string // float from 0 to 1, 60 times a second
	Bar     string // int bar in phrase or 0, on the first beat of each bar
	Section string // string
	Levels  string // float bass, float mid, float high
}

func (a Addresses) packets(m hub.Message) (packets []packet) {
	add := func(address string, p packet) {
		if address != "" {
			packets = append(packets, p)
		}
	}
	switch m.Type {
	case tracker.BeatEvent:
		add(a.Beat, newPacket(a.Beat, "ifif").int(m.N).float(m.BPM).int(int64(m.BeatInBar)).float(m.Confidence))
		if m.BeatInBar == 1 {
			add(a.Bar, newPacket(a.Bar, "i").int(int64(m.BarInPhrase)))
		}
	case tracker.TempoEvent:
		add(a.Tempo, newPacket(a.Tempo, "f").float(m.BPM))
	case tracker.StateEvent:
		add(a.State, newPacket(a.State, "s").string(m.State.String()))
	case tracker.SectionEvent:
		add(a.Section, newPacket(a.Section, "s").string(m.Section.String()))
	case tracker.LevelsEvent:
		add(a.Levels, newPacket(a.Levels, "fff").float(m.Levels.Bass).float(m.Levels.Mid).float(m.Levels.High))
	}
	return packets
}
