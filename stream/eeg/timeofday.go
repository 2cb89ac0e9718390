package eeg

import (
	"math"
	"regexp"
	"strconv"

	"github.com/entrain/entrain/stream/internal/table"
)

// timeOfDay matches 10:00:00.003 and 00:00.003, with any date before it and any zone or AM after it.
// Some recorders put a colon before the milliseconds.
var timeOfDay = regexp.MustCompile(`(?:^|[ T_])(?:(\d{1,3}):)?(\d\d?):(\d\d?)(?:[.,](\d+)|:(\d{3,}))?(?:$|[ Z+\-AP])`)

// parseTimeOfDay returns the seconds since midnight, or NaN. The date is not read, since 01/05 may be
// either of two days, and the time alone shows whether samples are evenly spaced.
func parseTimeOfDay(cell string) float64 {
	match := timeOfDay.FindStringSubmatch(cell)
	if match == nil {
		return math.NaN()
	}
	var seconds float64
	for _, field := range []string{"0" + match[1], match[2], match[3] + "." + match[4] + match[5]} {
		x, _ := strconv.ParseFloat(field, 64) // the pattern allows only digits
		seconds = 60*seconds + x
	}
	return seconds
}

// findTimeOfDay returns a clock for the first column of text that holds times which move on, or nil.
func findTimeOfDay(numbers *table.Numbers) (found *clock) {
	opening := numbers.Opening
	for _, column := range numbers.Others {
		first, last := parseTimeOfDay(opening[0].Cell(column.Index)), parseTimeOfDay(opening[len(opening)-1].Cell(column.Index))
		if math.IsNaN(first) || math.IsNaN(last) {
			continue
		}
		// One that stands still may be the start of the session, or may count whole seconds.
		if found = (&clock{column: column, ofDay: true, unitSeconds: 1}); first != last {
			break
		}
	}
	return found
}

// unwrap returns a time of day as the one nearest after the last. A clock starts again after 24 hours,
// after 12 or, if it shows only minutes and seconds, after one.
func unwrap(t, last float64) float64 {
	const hour = 3600
	return t + hour*max(0, math.Round((last-t)/hour))
}
