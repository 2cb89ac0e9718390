package eeg

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/entrain/entrain/stream/internal/table"
)

// A channel's row whose weight is mistyped or missing looks like a title or a header to a reader of
// tables. The channel would then be left out, since the others are matched by name.

var (
	// tenTwenty matches the electrodes of the 10-20 system and its extensions, and the usual others.
	tenTwenty  = regexp.MustCompile(`^((fp|af|f|ft|fc|t|c|tp|cp|p|po|o|i|n|a|m){1,2}(z|\d\d?h?)|[hv]?eog\d?|e[ck]g|emg\d?|exg\d)$`)
	weightName = regexp.MustCompile(`(?i)^(w|weights?|coef(f|ficient)?s?|gain|value)$`)
)

// isChannelName reports whether a name is an electrode's, or is numbered like one of the others.
func isChannelName(name string, others []string) bool {
	name = strings.ToLower(name)
	series := func(name string) string { return strings.TrimRight(name, "0123456789") }
	return tenTwenty.MatchString(electrode(name)) || series(name) != name && slices.ContainsFunc(others, func(other string) bool {
		return series(strings.ToLower(other)) == series(name)
	})
}

// checkRowsAbove refuses a channel's row among the titles above a column of named weights.
func checkRowsAbove(numbers *table.Numbers, names []string) error {
	if names == nil || names[0] == "" {
		return nil
	}
	weights := numbers.Columns[len(numbers.Columns)-1]
	var header string // the cell above in the weights' column
	for _, row := range numbers.Above {
		name, cell := row.Cell(numbers.Others[0].Index), row.Cell(weights.Index)
		underHeader := weightName.MatchString(header) && !weightName.MatchString(cell) && !table.IsUnit(name)
		if name != "" && (isChannelName(name, names) || underHeader) {
			return errNoWeight(row.Line, name, cell)
		}
		header = cell
	}
	return nil
}

// checkCellsBeside refuses a channel's cell among the labels in a single row of weights.
func checkCellsBeside(numbers *table.Numbers, names []string) error {
	row := numbers.Opening[0]
	for _, column := range numbers.Others {
		cell := row.Cell(column.Index)
		if table.IsMistyped(cell) || column.Name != "" && (isChannelName(column.Name, names) || cell == "") {
			return errNoWeight(row.Line, nameOf(column), cell)
		}
	}
	return nil
}

func errNoWeight(line int, name, cell string) error {
	if cell == "" {
		return fmt.Errorf("line %d: %.40q has no weight; give it one, or delete it", line, name)
	}
	return fmt.Errorf("line %d: the weight of %.40q is %.40q, which is not a number in the form -1234.5", line, name, cell)
}
