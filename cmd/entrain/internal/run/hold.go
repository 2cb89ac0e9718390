package run

import (
	"time"

	"github.com/entrain/entrain/stream"
)

// silenceStep is short enough that Tracker.Skip, which leaves out the beats that pass within one call, leaves out none.
const silenceStep = 10 * time.Millisecond

// A freeRun keeps a held, tapped or typed beat going by the clock while a live input delivers nothing. It gives the
// tracker silence ahead of the input, and takes the same length off what the input delivers later.
type freeRun struct {
	heard time.Time // when the end of the input so far sounded
	ahead int64     // sample frames that the tracker is past that end
}

// isIdle reports whether a block says only that its source is still waiting.
func isIdle(block stream.Block) bool {
	return !block.Disconnected && block.Lost == 0 && len(block.Samples) == 0
}

// owed returns the frames of silence that bring the tracker up to now, and counts them as given.
func (f *freeRun) owed(format stream.Format, now time.Time) int64 {
	if f.heard.IsZero() {
		return 0
	}
	frames := max(0, format.Frames(now.Sub(f.heard))-f.ahead)
	f.ahead += frames
	return frames
}

// account takes a block that is not idle. It returns the block as the run's time has it, and the part
// of that which the tracker is not yet past.
func (f *freeRun) account(format stream.Format, block stream.Block) (whole, fresh stream.Block) {
	frames := int64(len(block.Samples) / format.Channels)
	if f.ahead > 0 {
		// A pipe's clock waits for it, and the tracker's has not: that time becomes a gap.
		if waited := block.Heard.Sub(f.heard) - format.Duration(block.Lost+frames); waited > silenceStep {
			block.Lost += format.Frames(waited)
		}
	}
	lost := min(f.ahead, block.Lost)
	frames = min(f.ahead-lost, frames)
	f.heard, f.ahead = block.Heard, f.ahead-lost-frames
	fresh = block
	fresh.Lost, fresh.Samples = block.Lost-lost, block.Samples[frames*int64(format.Channels):]
	return block, fresh
}

// trackerHeard returns the wall time of the tracker's present, or zero if the input is not live.
func (f *freeRun) trackerHeard(format stream.Format) time.Time {
	return f.heard.Add(format.Duration(f.ahead))
}
