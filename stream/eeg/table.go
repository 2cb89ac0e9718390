package eeg

import (
	"cmp"
	"fmt"
	"io"
	"math"

	"github.com/entrain/entrain/stream/internal/table"
)

// openingRows is how many rows show whether a first column is a clock.
const openingRows = 256

// A tableReader sums a table's rows as they are read.
type tableReader struct {
	opts          Options
	opening       []table.Row // held back until the columns are told apart
	rec           Recording
	mix           mix
	signals       []int  // for each channel, its index in a row
	clock         *clock // nil without a time column
	rows, columns int
	endedAt       []int // for each trial, the line of its first empty cell, or 0
}

func readTable(r io.Reader, opts Options) (Recording, error) {
	t := tableReader{opts: opts}
	var failure error // has its own line number, or needs none
	err := table.Scan(r, func(row table.Row) error {
		failure = t.take(row)
		return failure
	})
	if err == nil {
		failure = t.checkShape(max(t.rows, len(t.opening)))
	}
	if cmp.Or(failure, err) == nil && t.opening != nil {
		failure = t.start()
	}
	if err = cmp.Or(failure, err); err != nil {
		return Recording{}, err
	}
	t.rec.Rate = opts.Rate
	if t.clock == nil {
		return t.rec, nil
	}
	rate, err := t.clock.rate()
	switch {
	case opts.Rate == 0:
		t.rec.Rate = rate
		if t.clock.guessed {
			t.rec.Warnings = append(t.rec.Warnings, fmt.Sprintf("taking %v as the time in seconds, which gives %.6g Hz", t.clock.column, rate))
		}
		return t.rec, err
	case err == nil && ratesDiffer(rate, opts.Rate):
		t.rec.Warnings = append(t.rec.Warnings, fmt.Sprintf("using the rate of %.6g Hz that was given, although %v implies %.6g Hz", opts.Rate, t.clock.column, rate))
	}
	return t.rec, nil
}

// checkShape refuses a table that is much too wide and short to have its samples in rows.
func (t *tableReader) checkShape(rows int) error {
	const leastSeconds = 4 // that a tempogram needs
	tooShort := float64(rows) < leastSeconds*t.opts.Rate || t.opts.Rate == 0 && t.clock == nil
	if t.columns > rows && t.columns >= leastSeconds*MinRate && (tooShort || !t.opts.Trials && t.columns > 8*rows) {
		return fmt.Errorf("it has only %d rows of %d columns; %s", rows, t.columns, table.Transpose)
	}
	return nil
}

func (t *tableReader) take(row table.Row) error {
	if t.rows > 0 {
		return t.add(row)
	}
	t.columns = len(row.Columns)
	if t.opening = append(t.opening, row.Clone()); len(t.opening) < openingRows {
		return nil
	}
	return t.start()
}

// start tells the channels from the other columns, and adds the rows that were held back.
func (t *tableReader) start() (err error) {
	var names []string
	for i, column := range t.opening[0].Columns {
		c, isClock := findClock(t.opening, i)
		if t.clock == nil {
			t.clock = c
		}
		if isClock || notASignal.MatchString(column.Name) {
			t.rec.LeftOut = append(t.rec.LeftOut, nameOf(column))
		} else {
			t.signals, names = append(t.signals, i), append(names, nameOf(column))
		}
	}
	for _, column := range t.opening[0].Others {
		t.rec.LeftOut = append(t.rec.LeftOut, nameOf(column))
	}
	if t.clock == nil {
		t.clock = findTimeOfDay(t.opening)
	}
	if t.clock == nil && t.opts.Rate == 0 {
		return fmt.Errorf("%w: the table has no time column", ErrNeedRate)
	}
	if t.mix, err = planMix(names, t.opts); err != nil {
		return err
	}
	t.rec.Channels, t.rec.Warnings = t.mix.channels, t.mix.warnings
	t.rec.Trials, t.endedAt = t.mix.emptyTrials(0), make([]int, len(t.mix.trials))
	for _, row := range t.opening {
		if err := t.add(row); err != nil {
			return err
		}
	}
	t.opening = nil
	return nil
}

func nameOf(column table.Column) string { return cmp.Or(column.Name, column.String()) }

func (t *tableReader) add(row table.Row) error {
	if t.rows++; t.rows*len(t.rec.Trials) > maxSamples {
		return errTooManySamples
	}
	if t.clock != nil {
		t.clock.add(row)
	}
	for _, in := range t.mix.inputs {
		i, curve := t.signals[in.channel], &t.rec.Trials[in.trial].Curve
		switch x := row.Values[i]; {
		case math.IsNaN(x) && t.opts.Trials: // a trial may be shorter than the others
			t.endedAt[in.trial] = cmp.Or(t.endedAt[in.trial], row.Line)
		case math.IsNaN(x), t.endedAt[in.trial] > 0:
			return fmt.Errorf("line %d: %v is empty; fill the gap, or cut the recording there", cmp.Or(t.endedAt[in.trial], row.Line), row.Columns[i])
		case !isUsable(x):
			return fmt.Errorf("line %d: %v holds %g, which is too large", row.Line, row.Columns[i], x)
		case len(*curve) < t.rows:
			*curve = append(*curve, in.weight*x)
		default:
			(*curve)[t.rows-1] += in.weight * x
		}
	}
	return nil
}
