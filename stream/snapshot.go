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
	// Input and Recording are filled in on a live run only.
	Input     InputHealth
	Recording RecordingHealth
}

// InputHealth describes a live input.
type InputHealth struct {
	// Name is that of the input in use. It can change in a run, when the default input does.
	Name string
	// Lost is the total length of the samples that were lost while the input was connected.
	Lost time.Duration
	// Disconnected says that the input is away. While the beat is held, the state does not show that.
	Disconnected bool
	// Mute says that a sound card has delivered nothing but zeros for some time.
	Mute bool
}

// RecordingHealth describes a recording in progress. It is the zero value if there is none.
type RecordingHealth struct {
	Path   string
	Length time.Duration
	// Lost is how much of Length is silence in place of audio: samples were lost, the input was
	// disconnected, or the disk was too slow.
	Lost time.Duration
	// Problem says why the recording has stopped. It is empty while all is well.
	Problem string
}

// WallTime returns when the input at t seconds sounds.
func (s Snapshot) WallTime(t float64) time.Time {
	return s.Heard.Add(time.Duration((t - s.Timeline.Now) * float64(time.Second)))
}

// InputTime is the inverse of WallTime.
func (s Snapshot) InputTime(wall time.Time) float64 {
	return s.Timeline.Now + wall.Sub(s.Heard).Seconds()
}
