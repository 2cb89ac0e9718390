// Package annotation reads the true beats of a recording, for package accuracy to score against.
package annotation

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/entrain/entrain/stream/internal/table"
	"github.com/entrain/entrain/stream/text"
	"github.com/entrain/entrain/tracker/accuracy"
)

const (
	maxFileBytes = 16 << 20
	// Beats further apart than this, on average, were written in another unit than seconds.
	maxMeanGapSeconds = 30
)

var (
	// frequencyRange is the line that Audacity writes under a label with a spectral selection.
	frequencyRange = regexp.MustCompile(`(?m)^\\\t.*$`)
	timeName       = regexp.MustCompile(`(?i)^(t|(beat[ _]?)?times?|seconds|start|onset)($|[^a-z])`)
)

// Read reads a file of beats. It has a row for each beat: its time in seconds, then its place in the
// bar where that is known. Places may count from 1 or from 0, or be written as bar.beat; they are
// returned from 1. It may be a label file of Audacity's, or a table as any spreadsheet saves it.
func Read(path string) ([]accuracy.Beat, error) {
	content, err := text.ReadFile(path, maxFileBytes)
	if err != nil {
		return nil, err
	}
	beats, err := parse(content)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return beats, nil
}

func parse(content string) ([]accuracy.Beat, error) {
	var rows []table.Row
	err := table.Scan(strings.NewReader(frequencyRange.ReplaceAllString(content, "")), func(row table.Row) error {
		rows = append(rows, row.Clone())
		return nil
	})
	if err != nil {
		return nil, err
	}
	timeIndex := findTimes(rows)
	beats := make([]accuracy.Beat, len(rows))
	for i, row := range rows {
		switch beats[i].T = row.Values[timeIndex]; {
		case math.IsNaN(beats[i].T):
			err = errors.New("the beat has no time")
		case i > 0 && beats[i].T < beats[i-1].T:
			err = fmt.Errorf("%g s comes after %g s; %v must hold rising times", beats[i].T, beats[i-1].T, row.Columns[timeIndex])
		}
		if err != nil {
			return nil, fmt.Errorf("line %d: %w", row.Line, err)
		}
	}
	if n := len(beats) - 1; n > 0 && beats[n].T-beats[0].T > maxMeanGapSeconds*float64(n) {
		return nil, fmt.Errorf("%d beats run from %g to %g; the times must be in seconds", n+1, beats[0].T, beats[n].T)
	}
	places, err := findPlaces(rows, timeIndex)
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
func findTimes(rows []table.Row) int {
	columns := rows[0].Columns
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
