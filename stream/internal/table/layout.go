package table

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"
)

// A layout is what a table's first lines show of its shape.
type layout struct {
	start   int      // the index of the first line of numbers
	columns []Column // those of numbers
	others  []Column // those of text, and those with a name alone
	above   []Row
}

var unit = regexp.MustCompile(`(?i)^[\[(]?(-?|s|secs?|seconds|ms|[uµμ\x{FFFD}mn]?v|(micro|milli)?volts?|a\.?u\.?|hz|samples?)[\])]?$`)

// IsUnit reports whether a cell is empty or holds a unit, such as "[µV]".
func IsUnit(cell string) bool { return unit.MatchString(cell) }

func findLayout(lines []line, s separator) (layout, error) {
	rows := make([][]string, len(lines))
	for i, l := range lines {
		if l.comment {
			continue
		}
		if rows[i] = s.split(nil, l.text); len(rows[i]) > maxColumns {
			return layout{}, fmt.Errorf("line %d has more than the limit of %d columns; %s", l.number, maxColumns, Transpose)
		}
	}
	found := layout{start: firstDataRow(rows)}
	if found.start < 0 {
		return layout{}, errNoNumbers(lines)
	}
	for i, cells := range rows[:found.start] {
		if len(cells) > 0 {
			found.above = append(found.above, Row{Line: lines[i].number, cells: cells})
		}
	}
	tallies := tallyColumns(rows[found.start:])
	names := findNames(lines[:found.start], s, len(tallies))
	tallies = append(tallies, make([]tally, max(0, len(names)-len(tallies)))...)
	for i, t := range tallies {
		column := Column{Position: i + 1, Name: cellAt(names, i)}
		// A column of spoilt numbers counts as numbers, so that it is refused and not passed over.
		if t.numbers > 0 && t.numbers+t.spoilt >= t.words || t.spoilt > t.words {
			found.columns = append(found.columns, column)
		} else if t.words > 0 || column.Name != "" {
			found.others = append(found.others, column)
		}
	}
	if len(found.columns) == 0 {
		return layout{}, errNoNumbers(lines)
	}
	return found, checkGrouping(lines[found.start:], rows[found.start:], found.columns)
}

func errNoNumbers(lines []line) error {
	if len(lines) == 0 {
		return fmt.Errorf("%w: the file is empty", ErrNoNumbers)
	}
	last := lines[len(lines)-1]
	return fmt.Errorf("%w: line %d reads %.40q", ErrNoNumbers, last.number, last.text)
}

func cellAt(row []string, i int) string {
	if i < len(row) {
		return row[i]
	}
	return ""
}

type tally struct{ numbers, spoilt, words int }

func tallyColumns(rows [][]string) []tally {
	var tallies []tally
	for _, row := range rows {
		for i, cell := range row {
			if i == len(tallies) {
				tallies = append(tallies, tally{})
			}
			switch {
			case cell == "":
			case isNumber(cell):
				tallies[i].numbers++
			case spoiltNumber.MatchString(cell):
				tallies[i].spoilt++
			default:
				tallies[i].words++
			}
		}
	}
	return tallies
}

// firstDataRow returns the index of the row that the numbers start at, or -1.
func firstDataRow(rows [][]string) int {
	withNumbers := slices.DeleteFunc(slices.Clone(rows), func(row []string) bool { return countNumbers(row) == 0 })
	var full []int // the columns that mostly hold a number
	for i, t := range tallyColumns(withNumbers) {
		if 2*t.numbers > len(withNumbers) {
			full = append(full, i)
		}
	}
	start := slices.IndexFunc(rows, func(row []string) bool {
		return countNumbers(row) > 0 && !slices.ContainsFunc(full, func(i int) bool { return !isNumber(cellAt(row, i)) })
	})
	for above := start - 1; above >= 0; above-- {
		if len(rows[above]) == 0 {
			continue
		}
		if !isDamagedData(rows[above], full) {
			break
		}
		start = above
	}
	if start >= 0 && start+1 < len(rows) && numbersTheColumns(rows[start]) && !numbersTheColumns(rows[start+1]) {
		start++
	}
	return start
}

// isDamagedData tells a row of numbers with a fault, which must be reported, from a title or header.
func isDamagedData(row []string, columns []int) bool {
	var numbers, words int
	digitInWord := false
	for _, i := range columns {
		switch cell := cellAt(row, i); {
		case isNumber(cell), spoiltNumber.MatchString(cell):
			numbers++
		case cell != "":
			words++
			digitInWord = digitInWord || strings.ContainsFunc(cell, unicode.IsDigit)
		}
	}
	if len(columns) == 0 {
		return false
	}
	first := cellAt(row, columns[0])
	beginsWithDecimal := isNumber(first) && strings.ContainsAny(first, ".,") && len(row) == columns[len(columns)-1]+1
	return numbers > words || numbers > 0 && (digitInWord || beginsWithDecimal) || len(columns) == 1 && IsMistyped(first)
}

// numbersTheColumns recognises a header such as "0,1,2", "time,1,2,3" or ",0", as pandas writes.
func numbersTheColumns(row []string) bool {
	if len(row) == 0 {
		return false
	}
	labels, fewest := row, 3
	if row[0] == "" {
		labels, fewest = row[1:], 1
	} else if !isNumber(row[0]) {
		labels = row[1:]
	}
	first := 0
	if cellAt(labels, 0) == "1" {
		first = 1
	}
	for i, label := range labels {
		if label != strconv.Itoa(first+i) {
			return false
		}
	}
	return len(labels) >= fewest
}

// findNames returns the column names among the lines above the numbers, each with its unit if a
// row of units lies below them, or nil.
func findNames(above []line, s separator, width int) []string {
	var units []string
	for _, l := range slices.Backward(above) {
		names := s.split(nil, l.text)
		if len(names) == 0 {
			continue
		}
		if units == nil && !slices.ContainsFunc(names, func(cell string) bool { return !unit.MatchString(cell) }) {
			units = names
			continue
		}
		if 2*len(names) <= width || s == spaces && len(names) != width {
			if l.comment {
				continue
			}
			break // a title
		}
		for i := range names {
			if u := strings.Trim(cellAt(units, i), "[]()-"); u != "" {
				names[i] += " (" + u + ")"
			}
		}
		return names
	}
	return units
}

// checkGrouping refuses a column such as 950 and 1,050, where the comma may part the thousands.
func checkGrouping(lines []line, rows [][]string, columns []Column) error {
	doubtful, example, plain := -1, "", false
	for r, row := range rows {
		for _, column := range columns {
			switch cell := cellAt(row, column.Position-1); {
			case mayBeGrouped.MatchString(cell):
				if doubtful < 0 {
					doubtful, example = r, cell
				}
			case strings.Contains(cell, ","):
				return nil
			case len(strings.TrimPrefix(cell, "-")) == 3:
				plain = true
			}
		}
	}
	if doubtful < 0 || !plain {
		return nil
	}
	return fmt.Errorf("line %d: the comma in %q could mark decimals or thousands; save the numbers without grouping",
		lines[doubtful].number, example)
}
