// Package annotation reads the true beats of a recording, for package accuracy to score against.
package annotation

import (
	"errors"
	"fmt"
	"math"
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

// Read reads a .beats file. It has a row for each beat: its time in seconds, then its place in the
// bar, from 1, where that is known. It may be saved as any editor or spreadsheet saves a table.
func Read(path string) ([]accuracy.Beat, error) {
	content, err := text.ReadFile(path, maxFileBytes)
	if err != nil {
		return nil, err
	}
	var beats []accuracy.Beat
	err = table.Scan(strings.NewReader(content), func(row table.Row) error {
		beat, err := parseBeat(row)
		if n := len(beats); err == nil && n > 0 && beat.T < beats[n-1].T {
			return fmt.Errorf("%g s comes after %g s; the first column must hold rising times", beat.T, beats[n-1].T)
		}
		beats = append(beats, beat)
		return err
	})
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	if n := len(beats) - 1; n > 0 && beats[n].T-beats[0].T > maxMeanGapSeconds*float64(n) {
		return nil, fmt.Errorf("%s: %d beats run from %g to %g; the times must be in seconds", path, n+1, beats[0].T, beats[n].T)
	}
	return beats, nil
}

func parseBeat(row table.Row) (accuracy.Beat, error) {
	beat := accuracy.Beat{T: row.Values[0]}
	if math.IsNaN(beat.T) {
		return beat, errors.New("the beat has no time")
	}
	if len(row.Values) < 2 || math.IsNaN(row.Values[1]) {
		return beat, nil
	}
	place := row.Values[1]
	if place < 0 || place > math.MaxInt32 || place != math.Trunc(place) {
		return beat, fmt.Errorf("%g is no place in a bar; %v must count 1, 2, 3 and so on", place, row.Columns[1])
	}
	beat.BeatInBar = int(place)
	return beat, nil
}
