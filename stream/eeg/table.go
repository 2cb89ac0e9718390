package eeg

import (
	"cmp"
	"fmt"
	"io"
	"math"

	"github.com/entrain/entrain/stream/internal/table"
)

// readTable sums a table's rows as they are read.
func readTable(r io.Reader, opts Options) (Recording, error) {
	numbers, err := table.Open(r)
	if err != nil {
		return Recording{}, err
	}
	clock, signals, leftOut := sortColumns(numbers)
	if isTransposed(len(numbers.Opening), len(numbers.Columns), clock != nil, opts) {
		return Recording{}, fmt.Errorf("it has only %d rows of %d columns; %s", len(numbers.Opening), len(numbers.Columns), table.Transpose)
	}
	if clock == nil && opts.Rate == 0 {
		return Recording{}, fmt.Errorf("%w: the table has no time column", ErrNeedRate)
	}
	names := make([]string, len(signals))
	for channel, i := range signals {
		names[channel] = nameOf(numbers.Columns[i])
	}
	m, err := planMix(names, opts)
	if err != nil {
		return Recording{}, err
	}
	rec := Recording{Rate: opts.Rate, Trials: m.emptyTrials(0), Channels: m.channels, LeftOut: leftOut, Warnings: m.warnings}
	rows := 0
	endedAt := make([]int, len(m.trials)) // the line of each trial's first empty cell: one may be shorter than the others
	err = numbers.Each(func(row table.Row) error {
		if rows++; rows*len(m.trials) > maxSamples {
			return errTooManySamples
		}
		if clock != nil {
			clock.add(row)
		}
		for _, in := range m.inputs {
			i, curve := signals[in.channel], &rec.Trials[in.trial].Curve
			switch x := row.Values[i]; {
			case math.IsNaN(x) && opts.Trials:
				endedAt[in.trial] = cmp.Or(endedAt[in.trial], row.Line)
			case math.IsNaN(x), endedAt[in.trial] > 0:
				return fmt.Errorf("line %d: %v is empty; fill the gap, or cut the recording there", cmp.Or(endedAt[in.trial], row.Line), numbers.Columns[i])
			case !isUsable(x):
				return fmt.Errorf("line %d: %v holds %g, which is too large", row.Line, numbers.Columns[i], x)
			case len(*curve) < rows:
				*curve = append(*curve, in.weight*x)
			default:
				(*curve)[rows-1] += in.weight * x
			}
		}
		return nil
	})
	if err == nil && clock != nil {
		err = rec.setRate(clock)
	}
	return rec, err
}

// isTransposed reports whether a table is much too wide and short to have its samples in rows.
func isTransposed(rows, columns int, hasClock bool, opts Options) bool {
	const mostChannels, leastSeconds = 256, 4 // of a cap, and for a tempogram
	tooShort := float64(rows) < leastSeconds*opts.Rate || opts.Rate == 0 && !hasClock
	return rows <= mostChannels && columns > max(rows, leastSeconds*MinRate) && (tooShort || !opts.Trials && columns > 8*rows)
}

// sortColumns returns the time column, if there is one, the channels' indices in a row's values, and the others' names.
func sortColumns(numbers *table.Numbers) (clock *clock, signals []int, leftOut []string) {
	for i, column := range numbers.Columns {
		found, counts := findClock(numbers, i)
		if clock = cmp.Or(clock, found); counts || notASignal.MatchString(column.Name) {
			leftOut = append(leftOut, nameOf(column))
		} else {
			signals = append(signals, i)
		}
	}
	for _, column := range numbers.Others {
		leftOut = append(leftOut, nameOf(column))
	}
	return cmp.Or(clock, findTimeOfDay(numbers)), signals, leftOut
}

func nameOf(column table.Column) string { return cmp.Or(column.Name, column.String()) }
