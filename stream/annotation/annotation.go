// Package annotation reads the true beats of a recording, for package accuracy to score against.
package annotation

import (
	"bytes"
	"fmt"
	"math"
	"regexp"
	"slices"

	"github.com/entrain/entrain/stream/internal/table"
	"github.com/entrain/entrain/tracker/accuracy"
)

const (
	maxFileBytes = 16 << 20
	// Beats further apart than this, on average, were written in another unit than seconds.
	maxMeanGapSeconds = 30
)

var timeName = regexp.MustCompile(`(?i)^(t|(beat[ _]?)?times?|seconds|start|onset)($|[^a-z])`)

// Read reads a file of beats. It has a row for each beat: its time in seconds, then its place in the
// bar where that is known. Places may count from 1 or from 0, or be written as bar.beat; they are
// returned from 1. It may be a label file of Audacity's, or a table as any spreadsheet saves it.
func Read(path string) ([]accuracy.Beat, error) {
	return table.FromFile(path, maxFileBytes, parse)
}

func parse(content []byte) ([]accuracy.Beat, error) {
	numbers, err := table.Open(bytes.NewReader(content))
	if err != nil {
		return nil, err
	}
	var rows []table.Row
	var beats []accuracy.Beat
	times := findTimes(numbers.Columns, numbers.Opening)
	err = numbers.Each(func(row table.Row) error {
		t := row.Values[times]
		if math.IsNaN(t) {
			return fmt.Errorf("line %d: the beat has no time", row.Line)
		} else if n := len(beats) - 1; n >= 0 && t < beats[n].T {
			return fmt.Errorf("line %d: %g s comes after %g s; %v must hold rising times", row.Line, t, beats[n].T, numbers.Columns[times])
		}
		rows, beats = append(rows, row), append(beats, accuracy.Beat{T: t})
		return nil
	})
	if err != nil {
		return nil, err
	}
	if n := len(beats) - 1; beats[n].T-beats[0].T > maxMeanGapSeconds*float64(n) {
		return nil, fmt.Errorf("%d beats run from %g to %g; the times must be in seconds", n+1, beats[0].T, beats[n].T)
	}
	places, err := findPlaces(numbers, rows, times)
	if err != nil {
		return nil, err
	}
	for i, place := range places {
		beats[i].BeatInBar = place
	}
	return beats, nil
}

// findTimes returns which of the columns of numbers holds the times: the one that is named so, or else
// the first that does not merely number the rows, as pandas does.
func findTimes(columns []table.Column, rows []table.Row) int {
	if i := slices.IndexFunc(columns, func(c table.Column) bool { return timeName.MatchString(c.Name) }); i >= 0 {
		return i
	}
	if len(columns) == 1 || rows[0].Values[0] != 0 && rows[0].Values[0] != 1 {
		return 0
	}
	hasFractions := false
	for i, row := range rows {
		if row.Values[0] != rows[0].Values[0]+float64(i) || i > 0 && !(row.Values[1] >= rows[i-1].Values[1]) {
			return 0
		}
		hasFractions = hasFractions || row.Values[1] != math.Trunc(row.Values[1])
	}
	if !hasFractions || barDotBeats(rows, columns[1]) != nil {
		return 0
	}
	return 1
}
