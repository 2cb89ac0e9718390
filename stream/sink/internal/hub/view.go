package hub

import (
	"math"
	"time"

	"github.com/entrain/entrain/stream"
	"github.com/entrain/entrain/tracker"
)

const (
	levelFallDB  = 30              // dB a second: slow enough for the eye to catch a peak
	clipLevel    = 0.999           // of full scale: the top of a 16-bit converter counts
	clipHold     = 2 * time.Second // how long the clipping mark stays lit
	latencyCreep = 0.05            // seconds a second that the usual latency may grow; faster is a backlog
)

// A View is what is being heard at one moment, for sinks that act between events.
type View struct {
	stream.Snapshot
	Level    float64 // the input's falling peak, 1 being full scale
	Clipping bool    // it reached full scale in the last two seconds

	taken     time.Time
	clippedAt time.Time
	latency   time.Duration // how old the input usually is when the tracker has heard it
}

// Beating reports whether the timeline predicts beats.
func (v View) Beating() bool { return v.Timeline.State.Beating() && v.Timeline.Period > 0 }

// BeatAt returns the count of beats, with its fraction, at a wall time.
func (v View) BeatAt(wall time.Time) float64 { return v.Timeline.BeatAt(v.InputTime(wall)) }

// BeatInBar returns the place in its bar, from 1, of a beat as BeatAt counts it, or 0 while unknown.
func (v View) BeatInBar(beat float64) int {
	line := v.Timeline
	if line.BeatInBar == 0 || line.BeatsPerBar == 0 {
		return 0
	}
	place := (line.BeatInBar - 1 + int(int64(math.Floor(beat))-line.NextN)) % line.BeatsPerBar
	return (place+line.BeatsPerBar)%line.BeatsPerBar + 1
}

// next returns the view after a snapshot that arrives at the given time.
func (v View) next(s stream.Snapshot, now time.Time) View {
	elapsed := now.Sub(v.taken)
	next := View{Snapshot: s, taken: now, clippedAt: v.clippedAt, latency: max(0, now.Sub(s.Heard))}
	if !v.taken.IsZero() {
		next.latency = min(next.latency, v.latency+time.Duration(latencyCreep*float64(elapsed)))
	}
	if s.Timeline.State == tracker.Disconnected {
		return next
	}
	next.Level = v.Level * math.Pow(10, -levelFallDB*elapsed.Seconds()/20)
	if s.Peak > next.Level {
		next.Level = min(s.Peak, 1)
	}
	if s.Peak >= clipLevel {
		next.clippedAt = now
	}
	next.Clipping = now.Sub(next.clippedAt) < clipHold
	return next
}
