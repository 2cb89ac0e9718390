// Package bars counts beats into bars of three or four.
package bars

import "math"

// Scores are log odds, up to a constant, that a beat has each place: first in a bar of four, then of three.
type Scores [len(counts)]float32

// A Count is one way of cutting the beats into bars.
type Count struct {
	Meter int // beats in a bar, or 0 for no count
	Start int // the number of some beat that starts a bar
}

var counts = [...]Count{{4, 0}, {4, 1}, {4, 2}, {4, 3}, {3, 0}, {3, 1}, {3, 2}}

// score returns where in Scores this count puts a beat.
func (c Count) score(beat int) int {
	place := ((beat-c.Start)%c.Meter + c.Meter) % c.Meter
	if c.Meter == 3 {
		return 4 + place
	}
	return place
}

const (
	// trust discounts a beat's scores, which rest on the bars before it too and so repeat themselves.
	trust = 0.3
	// slip is the chance, at each beat, that the count has changed. Without it an odd bar would spoil the rest.
	slip = 0.003
	// sure is the belief at which a first count is given.
	sure = 0.2
	// loyalty is how many times as likely another count must be to replace the one that was given.
	loyalty = 3.0
)

// A Counter holds a belief in each count. The zero value has none.
type Counter struct {
	belief [len(counts)]float64
	chosen int // in counts, from 1

	beat  int // the one whose scores are being gathered
	sums  [len(counts)]float64
	heard int
}

// Hear gathers one opinion of the last beat, whose number is beat.
func (c *Counter) Hear(beat int, scores *Scores) {
	if beat != c.beat {
		c.Conclude()
		c.beat = beat
	}
	for i, score := range scores {
		c.sums[i] += float64(score)
	}
	c.heard++
}

// Conclude weighs what has been gathered, if anything has.
func (c *Counter) Conclude() {
	if c.heard == 0 {
		return
	}
	top := math.Inf(-1)
	for _, sum := range c.sums {
		top = max(top, sum)
	}
	var total float64
	best := 0
	for i, count := range counts {
		c.belief[i] = (c.belief[i] + slip/float64(len(counts))) * math.Exp(trust*(c.sums[count.score(c.beat)]-top)/float64(c.heard))
		total += c.belief[i]
		if c.belief[i] > c.belief[best] {
			best = i
		}
	}
	for i := range c.belief {
		c.belief[i] /= total
	}
	if c.chosen == 0 && c.belief[best] > sure || c.chosen > 0 && c.belief[best] > loyalty*c.belief[c.chosen-1] {
		c.chosen = best + 1
	}
	c.sums, c.heard = [len(counts)]float64{}, 0
}

// Count returns the count that is believed.
func (c *Counter) Count() Count {
	if c.chosen == 0 {
		return Count{}
	}
	return counts[c.chosen-1]
}
