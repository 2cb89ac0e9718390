// Package fullscale finds floating-point audio that was cast from integers, and not divided by their full scale.
package fullscale

const (
	clippedAbove = 4    // where the tracker clips its input
	stride       = 61   // samples from one that is looked at to the next: a prime, so that every channel has its turn
	perVerdict   = 1024 // that are not zero: about a second, which is longer than a glitch
)

// Advice is the warning for such audio.
const Advice = "the samples are far outside -1 to 1 and are clipped, so the beats may be wrong; " +
	"they are probably integers that were cast to floats: divide them by their full scale, such as 32768"

// A Check watches one stream. Its zero value is ready.
type Check struct {
	next, seen, beyond int
	found              bool
}

// Unscaled takes the next samples. It is true once at most: when most of the recent ones were beyond full scale.
func (c *Check) Unscaled(samples []float32) bool {
	for ; !c.found && c.next < len(samples); c.next += stride {
		x := samples[c.next]
		if x != 0 {
			c.seen++
		}
		if x > clippedAbove || x < -clippedAbove {
			c.beyond++
		}
		if c.found = c.beyond > perVerdict/2; c.found {
			return true
		}
		if c.seen == perVerdict {
			c.seen, c.beyond = 0, 0
		}
	}
	c.next -= len(samples)
	return false
}
