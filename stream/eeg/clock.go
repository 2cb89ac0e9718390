package eeg

import (
	"fmt"
	"math"
	"regexp"

	"github.com/entrain/entrain/stream/internal/table"
)

// maxJitterSeconds is how far a time stamp may lie from its even place. Wireless headsets stamp
// their samples in bursts, but a longer break would shift the beat.
const maxJitterSeconds = 0.1

var (
	timeName     = regexp.MustCompile(`(?i)^(t|time(s|[ _]?stamps?)?|elapsed|s|secs?|seconds|ms|milliseconds)($|[^a-z0-9])|^time(ms|s|sec)$`)
	counterName  = regexp.MustCompile(`(?i)^(index|idx|n|#|(sample|frame)s?([ _]?(index|number|no\.?|#))?|counter|epoch|unnamed: 0)$`)
	milliseconds = regexp.MustCompile(`(?i)(^|[^a-z]|time)(ms|msec|milliseconds)($|[^a-z])`)
	microseconds = regexp.MustCompile(`(?i)[^a-z]([uµμ]s|microseconds)($|[^a-z])`)
)

// A clock is a table's time column.
type clock struct {
	column      table.Column
	index       int     // in a row's values
	ofDay       bool    // the column is text, such as 10:00:00.003
	unitSeconds float64 // the length of the column's unit
	guessed     bool    // from its values, as its name says nothing
	times       []float64
	lines       []int32
}

// findClock reports whether a column counts time or samples, and returns a clock if it is time.
func findClock(numbers *table.Numbers, index int) (*clock, bool) {
	c, opening := &clock{column: numbers.Columns[index], index: index, unitSeconds: 1}, numbers.Opening
	switch name := c.column.Name; {
	case counterName.MatchString(name):
		return nil, true
	case timeName.MatchString(name):
		if milliseconds.MatchString(name) {
			c.unitSeconds = 1e-3
		} else if microseconds.MatchString(name) {
			c.unitSeconds = 1e-6
		}
		return c, true
	case index > 0:
		return nil, false
	}
	first, last := opening[0].Values[0], opening[len(opening)-1].Values[0]
	step := (last - first) / float64(len(opening)-1)
	for n, row := range opening {
		if !(math.Abs(row.Values[0]-first-float64(n)*step) < step) {
			return nil, false
		}
	}
	if step > 1.0/MinRate { // counts samples, or milliseconds
		return nil, true
	}
	c.guessed = true
	return c, true
}

func (c *clock) add(row table.Row) {
	t := row.Values[c.index] * c.unitSeconds
	if c.ofDay {
		if t = parseTimeOfDay(row.Cell(c.column.Index)); len(c.times) > 0 {
			t = unwrap(t, c.times[len(c.times)-1])
		}
	}
	c.times, c.lines = append(c.times, t), append(c.lines, int32(row.Line))
}

// rate goes by the first and last times, so that their rounding hardly matters.
func (c *clock) rate() (float64, error) {
	step := (c.times[len(c.times)-1] - c.times[0]) / float64(len(c.times)-1)
	worstLine, worstJump, even := c.lines[0], 0.0, step > 0
	for n, t := range c.times {
		if math.IsNaN(t) {
			return 0, fmt.Errorf("%w: line %d has no time in %v", ErrNeedRate, c.lines[n], c.column)
		}
		even = even && math.Abs(t-c.times[0]-float64(n)*step) <= maxJitterSeconds
		if jump := math.Abs(t - c.times[max(n-1, 0)] - step); n > 0 && jump > worstJump {
			worstLine, worstJump = c.lines[n], jump
		}
	}
	switch {
	case step > 1.0/MinRate && !c.ofDay:
		return 0, fmt.Errorf("%w: %v steps by %.4g, which cannot be seconds (name it \"time (ms)\" if it is milliseconds)",
			ErrNeedRate, c.column, step/c.unitSeconds)
	case !even:
		return 0, fmt.Errorf("%w: the times in %v do not rise evenly, and the largest jump is at line %d", ErrNeedRate, c.column, worstLine)
	}
	return 1 / step, nil
}

// setRate takes the clock's rate, unless one was given.
func (rec *Recording) setRate(c *clock) error {
	switch rate, err := c.rate(); {
	case rec.Rate == 0:
		if rec.Rate = rate; c.guessed {
			rec.warnf("taking %v as the time in seconds, which gives %.6g Hz", c.column, rate)
		}
		return err
	case err == nil && ratesDiffer(rate, rec.Rate):
		rec.warnf("using the rate of %.6g Hz that was given, although %v implies %.6g Hz", rec.Rate, c.column, rate)
	}
	return nil
}

func ratesDiffer(a, b float64) bool { return math.Abs(a/b-1) > 0.005 }
