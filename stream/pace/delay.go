package pace

import (
	"slices"
	"time"
)

const (
	delayWindow = time.Second
	// longestWrite is more than the 2 s that parec uses by default. A longer wait is a pause.
	longestWrite = 3 * time.Second
	// harmlessWrite needs no delay, since beats are announced earlier than that.
	harmlessWrite = 30 * time.Millisecond
	// leastDelayStep keeps the delay from wobbling, which would move the beats.
	leastDelayStep = 25 * time.Millisecond
)

// A writeDelay is how long to hold back the end of each write, so that the audio lasts until the next.
// It follows the usual wait between writes, and passes over a single long one, which is a hold-up.
type writeDelay struct {
	length time.Duration

	waited  time.Duration    // in this window
	squares float64          // of those waits, in seconds
	usual   [3]time.Duration // the wait in each of the last windows
	windows int
}

// observe takes the wait between two arrivals.
func (d *writeDelay) observe(wait time.Duration) {
	if wait > longestWrite {
		return
	}
	d.waited, d.squares = d.waited+wait, d.squares+wait.Seconds()*wait.Seconds()
	if d.waited < delayWindow {
		return
	}
	// Each wait is weighted by its length, since one write can arrive as many pieces.
	d.usual[d.windows%len(d.usual)] = time.Duration(d.squares / d.waited.Seconds() * float64(time.Second))
	d.waited, d.squares, d.windows = 0, 0, d.windows+1
	needed := max(0, slices.Min(d.usual[:min(d.windows, len(d.usual))])-harmlessWrite)
	if needed > d.length+leastDelayStep || needed < d.length/2 {
		d.length = needed
	}
}
