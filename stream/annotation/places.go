package annotation

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"

	"github.com/entrain/entrain/stream/internal/table"
)

const (
	unknown = -1
	// longestBar, in beats, tells a file of one bar from one that numbers its beats throughout.
	longestBar = 16
)

// findPlaces returns each beat's place in its bar, from 1, or 0 where it is unknown. They are in the
// first column whose count starts again, so a label's end time or a bar's number is passed over.
func findPlaces(rows []table.Row, timeIndex int) ([]int, error) {
	columns := slices.Concat(rows[0].Columns, rows[0].Others)
	columns = slices.Delete(columns, timeIndex, timeIndex+1)
	// Those after the times come first.
	after := func(c table.Column) int {
		return (c.Position - rows[0].Columns[timeIndex].Position + math.MaxInt16) % math.MaxInt16
	}
	slices.SortFunc(columns, func(a, b table.Column) int { return after(a) - after(b) })

	var oneBar []int
	var problem error
	for i, column := range columns {
		counts, err := plainCounts(rows, column)
		if err != nil {
			counts = barDotBeats(rows, column)
		}
		isNumbers := slices.Contains(rows[0].Columns, column)
		switch {
		case counts != nil && startsAgain(counts):
			return fromOne(counts), nil
		case i == 0 && holdsEnds(rows, timeIndex, column):
		case counts == nil && isNumbers && problem == nil:
			problem = err
		case counts != nil && oneBar == nil && slices.Max(counts) <= longestBar && column.Position > rows[0].Columns[timeIndex].Position:
			oneBar = counts
		}
	}
	if oneBar != nil {
		return fromOne(oneBar), nil
	}
	return nil, problem
}

// plainCounts reads a column of whole numbers and empty cells.
func plainCounts(rows []table.Row, column table.Column) ([]int, error) {
	counts := make([]int, len(rows))
	for i, row := range rows {
		cell := row.Cell(column)
		count, ok := table.ParseNumber(cell)
		switch {
		case cell == "":
			counts[i] = unknown
		case !ok || count < 0 || count > math.MaxInt32 || count != math.Trunc(count):
			return nil, fmt.Errorf("line %d: %.40s is not a place in a bar; %v must count 1, 2, 3 and so on, or bar.beat as in 12.3",
				row.Line, cell, column)
		default:
			counts[i] = int(count)
		}
	}
	return counts, nil
}

// barBeatForms match 12.3, 12:3 and 12.3.1, and then 12.300 and 12, to which a spreadsheet may turn 12.3 and 12.0.
var barBeatForms = []*regexp.Regexp{
	regexp.MustCompile(`^(-?\d+)[.,:|](\d\d?)(?:[.:|]\d+)?$`),
	regexp.MustCompile(`^(-?\d+)(?:[.,](\d)0*)?$`),
}

// barDotBeats returns the beats of a column in the form bar.beat, or nil if it does not count so.
func barDotBeats(rows []table.Row, column table.Column) []int {
	for _, form := range barBeatForms {
		var counts []int
		var lastBar, lastBeat, known, inOrder int
		for _, row := range rows {
			match := form.FindStringSubmatch(row.Cell(column))
			if row.Cell(column) == "" {
				counts = append(counts, unknown)
			} else if match != nil {
				bar, _ := strconv.Atoi(match[1])  // at worst it is out of range
				beat, _ := strconv.Atoi(match[2]) // an empty one is 0
				if known++; known > 1 && (bar == lastBar && beat == lastBeat+1 || bar == lastBar+1 && beat <= 1) {
					inOrder++
				}
				counts, lastBar, lastBeat = append(counts, beat), bar, beat
			}
		}
		// Two steps in three: times such as 0.5, 1.0, 1.5 reach one in two.
		if len(counts) == len(rows) && inOrder > 1 && 3*inOrder >= 2*(known-1) {
			return counts
		}
	}
	return nil
}

// holdsEnds reports whether a column could be the ends of labels that begin at the times.
func holdsEnds(rows []table.Row, timeIndex int, column table.Column) bool {
	return !slices.ContainsFunc(rows, func(row table.Row) bool {
		end, ok := table.ParseNumber(row.Cell(column))
		return !ok || end < row.Values[timeIndex]
	})
}

func startsAgain(counts []int) bool {
	return !slices.IsSorted(slices.DeleteFunc(slices.Clone(counts), func(count int) bool { return count == unknown }))
}

// fromOne renumbers places that count from 0. In those that count from 1, a 0 stands for unknown.
func fromOne(counts []int) []int {
	var barsFromZero, barsFromOne int
	for i := 1; i < len(counts); i++ {
		switch {
		case counts[i-1] < 1:
		case counts[i] == 1:
			barsFromOne++
		case counts[i] == 0 && (i+1 == len(counts) || counts[i+1] == 1):
			barsFromZero++
		}
	}
	for i := range counts {
		if barsFromZero > barsFromOne {
			counts[i]++
		}
		counts[i] = max(counts[i], 0)
	}
	return counts
}
