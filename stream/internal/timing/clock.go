package timing

import "math"

const (
	clockWindow = 1.0  // seconds of audio that give the regression one point
	clockMemory = 0.97 // of the older points' weight at each new one: about half a minute
	// clockStep, in seconds, parts jitter from a change of latency. A change would bend the line for
	// minutes, so it moves the line instead.
	clockStep = 0.005
	// slopePrior, in square seconds, keeps the first few points from claiming a wild drift.
	slopePrior = 20
)

// A clock says when each sample sounded. No sound card runs at quite its nominal rate, so it keeps a
// running regression of arrival time on audio time. A callback can be late but never early, so only
// each second's earliest counts. Both times are in seconds.
type clock struct {
	// The line is of the offset, arrival less audio, and passes through the means.
	meanAudio, meanOffset      float64
	weight, spread, covariance float64

	windowEnd            float64
	earliest, earliestAt float64 // the window's least lateness, and its audio time
}

// timeOf returns when the audio at some seconds sounded.
func (c *clock) timeOf(audio float64) float64 {
	return audio + c.meanOffset + c.covariance/(c.spread+slopePrior)*(audio-c.meanAudio)
}

// anchor moves the line through a point, and keeps the drift.
func (c *clock) anchor(audio, arrival float64) {
	c.meanOffset += arrival - c.timeOf(audio)
	c.windowEnd, c.earliest, c.earliestAt = audio+clockWindow, 0, audio
}

// observe takes the arrival of the audio up to some seconds.
func (c *clock) observe(audio, arrival float64) {
	late := arrival - c.timeOf(audio)
	if late < -clockStep || late < 0 && c.weight == 0 {
		c.anchor(audio, arrival)
	} else if late < c.earliest {
		c.earliest, c.earliestAt = late, audio
	}
	if audio < c.windowEnd {
		return
	}
	offset := c.timeOf(c.earliestAt) + c.earliest - c.earliestAt
	if c.earliest > clockStep {
		c.meanOffset += c.earliest
	}
	c.fit(c.earliestAt, offset)
	c.windowEnd, c.earliest = audio+clockWindow, math.Inf(1)
}

// fit is Welford's update, with fading weights.
func (c *clock) fit(audio, offset float64) {
	c.weight = clockMemory*c.weight + 1
	apart := audio - c.meanAudio
	c.meanAudio += apart / c.weight
	c.meanOffset += (offset - c.meanOffset) / c.weight
	c.spread = clockMemory*c.spread + apart*(audio-c.meanAudio)
	c.covariance = clockMemory*c.covariance + apart*(offset-c.meanOffset)
}
