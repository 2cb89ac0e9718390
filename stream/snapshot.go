package stream

import (
	"time"

	"github.com/entrain/entrain/tracker"
)

// A Snapshot is all that a sink may want to know between events. It is a plain value.
type Snapshot struct {
	Timeline tracker.Timeline
	// Heard is the wall time, with its monotonic reading, at which the input at Timeline.Now
	// sounded. It is zero when the input does not run at its own pace.
	Heard time.Time
	// Peak is the largest sample, 1 being full scale, since the snapshot before.
	Peak float64
}

// WallTime returns when the input at t seconds sounds.
func (s Snapshot) WallTime(t float64) time.Time {
	return s.Heard.Add(time.Duration((t - s.Timeline.Now) * float64(time.Second)))
}

// InputTime is the inverse of WallTime.
func (s Snapshot) InputTime(wall time.Time) float64 {
	return s.Timeline.Now + wall.Sub(s.Heard).Seconds()
}
