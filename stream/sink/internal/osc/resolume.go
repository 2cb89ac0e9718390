package osc

import (
	"github.com/entrain/entrain/stream/sink/internal/hub"
	"github.com/entrain/entrain/tracker"
)

const (
	resolumeTempo  = "/composition/tempocontroller/tempo"
	resolumeResync = "/composition/tempocontroller/resync"

	// Resolume takes its tempo as a share of this range.
	resolumeMinBPM = 20
	resolumeMaxBPM = 500
)

// resolumePackets keeps Resolume's own clock on ours. That runs free between messages, so it gets
// the exact tempo with every beat, and a resync with every bar.
func resolumePackets(m hub.Message) []packet {
	if m.Type != tracker.BeatEvent && m.Type != tracker.TempoEvent {
		return nil
	}
	share := (m.BPM - resolumeMinBPM) / (resolumeMaxBPM - resolumeMinBPM)
	packets := []packet{newPacket(resolumeTempo, "f").float(share)}
	if m.BeatInBar == 1 {
		packets = append(packets, newPacket(resolumeResync, "i").int(1))
	}
	return packets
}
