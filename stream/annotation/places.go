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
func findPlaces(numbers *table.Numbers, rows []table.Row, times int) ([]int, error) {
	columns := slices.Concat(numbers.Columns, numbers.Others)
	slices.SortFunc(columns, func(a, b table.Column) int { return a.Index - b.Index })
	at := slices.Index(columns, numbers.Columns[times])
	var oneBar []int
	var problem error
	for i, column := range slices.Concat(columns[at+1:], columns[:at]) {
		counts, err := plainCounts(rows, column)
		if err != nil {
			counts = barDotBeats(rows, column)
		}
		switch {
		case counts != nil && startsAgain(counts):
			return fromOne(counts), nil
		case i == 0 && holdsEnds(rows, times, column):
		case counts == nil && slices.Contains(numbers.Columns, column) && problem == nil:
			problem = err
		case counts != nil && oneBar == nil && slices.Max(counts) <= longestBar && column.Index > columns[at].Index:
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
		cell := row.Cell(column.Index)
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
			match := form.FindStringSubmatch(row.Cell(column.Index))
			if row.Cell(column.Index) == "" {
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
func holdsEnds(rows []table.Row, times int, column table.Column) bool {
	return !slices.ContainsFunc(rows, func(row table.Row) bool {
		end, ok := table.ParseNumber(row.Cell(column.Index))
		return !ok || end < row.Values[times]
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
