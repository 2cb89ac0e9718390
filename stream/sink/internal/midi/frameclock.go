//go:build unix

package midi

import (
	"math"
	"time"
)

const (
	// frameSettling is the time constant, in seconds, with which the server's own estimate is followed.
	// That estimate jitters with the server's wake-ups, and steps at each xrun.
	frameSettling = 0.08
	// maxFrameSlew is the most that following it changes a gap, as a share.
	maxFrameSlew = 0.05
	// frameJump is the error, in seconds, that is too large to slew away, as after a stall.
	frameJump = 0.1
	// jumpGap is the longest gap, in seconds, that is kept between messages while jumping back.
	jumpGap = 0.01
)

// A frameClock turns times into a JACK server's frames, so that even times give even frames.
type frameClock struct {
	lastAt    time.Time
	lastFrame uint32
	fraction  float64 // of a frame, which rounding has left over
}

// place returns the frame of a time, given the server's estimate of the frame that is now.
func (c *frameClock) place(at, now time.Time, frameNow uint32, rate float64) uint32 {
	if at.Sub(c.lastAt) > time.Minute { // as at the start; a long rest could also outlast the count of frames
		c.lastAt, c.lastFrame = now, frameNow
	}
	gap := at.Sub(c.lastAt).Seconds()
	estimated := float64(int32(frameNow-c.lastFrame))/rate + at.Sub(now).Seconds()
	if off := estimated - gap; math.Abs(off) < frameJump {
		gap += max(-maxFrameSlew*gap, min(maxFrameSlew*gap, off*min(1, gap/frameSettling)))
	} else {
		gap = max(estimated, min(gap/2, jumpGap))
	}
	whole, fraction := math.Modf(gap*rate + c.fraction)
	c.lastAt, c.lastFrame, c.fraction = at, c.lastFrame+uint32(int64(whole)), fraction
	return c.lastFrame
}
