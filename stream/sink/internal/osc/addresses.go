package osc

import (
	"github.com/entrain/entrain/stream/sink/internal/hub"
	"github.com/entrain/entrain/stream/sink/output"
	"github.com/entrain/entrain/tracker"
)

func packetsFor(a output.OSC, m hub.Message) (packets []packet) {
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
