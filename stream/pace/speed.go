package pace

import (
	"math"
	"slices"
	"time"

	"github.com/rs/zerolog"

	"github.com/entrain/entrain/stream"
)

const (
	speedWindow = 4 * time.Second
	// speedTolerance is under half of the step from 44.1 to 48 kHz, and far above any clock's drift.
	speedTolerance = 0.04
	// hurrySpeed is more than a wrong format usually explains.
	hurrySpeed = 3
	// A window also ends after this much audio, for a writer that does not wait at all.
	longestWindow = 15 * time.Second
)

var usualRates = []float64{8000, 11025, 16000, 22050, 24000, 32000, 44100, 48000, 88200, 96000, 176400, 192000}

// A speedCheck warns once of a writer that does not keep to real time. A hold-up or a pause changes
// its speed for a window or two, and a wrong format for good.
type speedCheck struct {
	format stream.Format
	log    *zerolog.Logger
	warned bool

	from    time.Duration // the first arrival of this window
	frames  int64         // since then
	speeds  [3]float64    // of the last windows
	windows int
}

// observe takes some frames, and when they arrived.
func (c *speedCheck) observe(now time.Duration, frames int64) {
	if audio := c.format.Duration(c.frames); c.frames > 0 && (now-c.from >= speedWindow || audio >= longestWindow) {
		c.speeds[c.windows%len(c.speeds)] = audio.Seconds() / (now - c.from).Seconds()
		c.frames, c.windows = 0, c.windows+1
		c.warned = c.warned || c.windows >= len(c.speeds) && c.warn()
	}
	if c.frames == 0 {
		c.from = now
	}
	c.frames += frames
}

// warn reports whether there was reason to.
func (c *speedCheck) warn() bool {
	slowest, fastest := slices.Min(c.speeds[:]), slices.Max(c.speeds[:])
	if slowest > hurrySpeed {
		c.log.Warn().Msg("the audio comes far faster than it plays; if its writer does not keep time, use --realtime in place of --live")
		return true
	}
	if fastest/slowest > 1+speedTolerance || slowest < 1+speedTolerance && fastest > 1-speedTolerance {
		return false
	}
	speed := (slowest + fastest) / 2
	rate := speed * float64(c.format.Rate)
	if at := slices.IndexFunc(usualRates, func(usual float64) bool { return math.Abs(rate/usual-1) < speedTolerance/2 }); at >= 0 {
		rate = usualRates[at]
	}
	c.log.Warn().Msgf("the audio comes at %.2f times its own speed, so the tempo is wrong: the writer's sample rate seems to be %.0f Hz, not %d; "+
		"check --rate, and also --raw-channels and --raw", speed, rate, c.format.Rate)
	return true
}
