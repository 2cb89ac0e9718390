package table

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

var unit = regexp.MustCompile(`(?i)^[\[(]?(-?|s|secs?|seconds|ms|[uµμmn]?v|(micro|milli)?volts?|a\.?u\.?|hz|samples?)[\])]?$`)

// IsUnit reports whether a cell is empty or holds a unit, such as "[µV]".
func IsUnit(cell string) bool { return unit.MatchString(cell) }

// findLayout tells the titles, the header and the columns from a table's first rows, and returns those of data.
func (t *Numbers) findLayout(rows []Row, separator rune) ([]Row, error) {
	if len(rows) == 0 {
		return nil, errors.New("no rows of numbers: the file is empty")
	}
	body := slices.DeleteFunc(slices.Clone(rows), func(row Row) bool { return isComment(row.Cells[0]) })
	start := firstDataRow(body)
	t.Above, body = body[:start], body[start:]
	tallies := tallyColumns(body)
	above := slices.DeleteFunc(slices.Clone(rows), func(row Row) bool { return len(body) == 0 || row.Line >= body[0].Line })
	names := findNames(above, separator, len(tallies))
	tallies = append(tallies, make([][kinds]int, max(0, len(names.Cells)-len(tallies)))...)
	for i, counts := range tallies {
		// A column of spoilt numbers counts as numbers, so that it is refused and not passed over.
		if column := (Column{i, names.Cell(i)}); counts[number] > 0 && counts[number]+counts[spoilt] >= counts[word] || counts[spoilt] > counts[word] {
			t.Columns, t.known[i] = append(t.Columns, column), true
		} else if counts[word] > 0 || column.Name != "" {
			t.Others, t.known[i] = append(t.Others, column), true
		}
	}
	if last := rows[len(rows)-1]; len(t.Columns) == 0 {
		return nil, fmt.Errorf("no rows of numbers: line %d reads %.40q", last.Line, strings.Join(last.Cells, string(separator)))
	}
	return body, nil
}

func tallyColumns(rows []Row) (tallies [][kinds]int) {
	for _, row := range rows {
		tallies = append(tallies, make([][kinds]int, max(0, len(row.Cells)-len(tallies)))...)
		for i, cell := range row.Cells {
			tallies[i][kindOf(cell)]++
		}
	}
	return tallies
}

// firstDataRow returns the index of the row that the numbers start at, or the count of rows.
func firstDataRow(rows []Row) (start int) {
	withNumbers := slices.DeleteFunc(slices.Clone(rows), func(row Row) bool { return tally(row.Cells)[number] == 0 })
	tallies := tallyColumns(withNumbers)
	// inFullColumns returns a row's cells in the columns that mostly hold a number.
	inFullColumns := func(row Row) (cells []string) {
		for i, counts := range tallies {
			if 2*counts[number] > len(withNumbers) {
				cells = append(cells, row.Cell(i))
			}
		}
		return cells
	}
	start = slices.IndexFunc(rows, func(row Row) bool {
		cells := inFullColumns(row)
		return tally(row.Cells)[number] > 0 && tally(cells)[number] == len(cells)
	})
	if start < 0 {
		return len(rows)
	}
	for start > 0 && isDamagedData(inFullColumns(rows[start-1])) {
		start--
	}
	if start+1 < len(rows) && numbersTheColumns(rows[start].Cells) && !numbersTheColumns(rows[start+1].Cells) {
		start++
	}
	return start
}

// isDamagedData tells numbers with a fault, which must be reported, from a title or header.
func isDamagedData(cells []string) bool {
	counts := tally(cells)
	if counts[number]+counts[spoilt] == 0 {
		return len(cells) == 1 && IsMistyped(cells[0])
	}
	return counts[number]+counts[spoilt] > counts[word] || kindOf(cells[0]) == number && strings.ContainsAny(cells[0], ".,") ||
		slices.ContainsFunc(cells, func(cell string) bool { return kindOf(cell) == word && countDigits(cell) > 0 })
}

// numbersTheColumns recognises a header such as "0,1,2", "time,1,2,3" or ",0", as pandas writes.
func numbersTheColumns(cells []string) bool {
	labels, first := cells, 0
	if kindOf(cells[0]) != number {
		labels = cells[1:]
	}
	for i, label := range labels {
		if i == 0 && label == "1" {
			first = 1
		} else if label != strconv.Itoa(first+i) {
			return false
		}
	}
	return len(labels) >= 3 || cells[0] == ""
}

// findNames returns the column names among the rows above the numbers, which may be in a comment. Each
// has its unit, if a row of units lies below them.
func findNames(above []Row, separator rune, width int) Row {
	var units Row
	for _, row := range slices.Backward(above) {
		names, commented := slices.Clone(row.Cells), isComment(row.Cells[0])
		if commented {
			if names[0] = strings.TrimSpace(names[0][1:]); names[0] == "" && separator == ' ' {
				names = names[1:]
			}
		}
		switch isTitle := 2*len(names) <= width || separator == ' ' && len(names) != width; {
		case units.Cells == nil && !slices.ContainsFunc(names, func(cell string) bool { return !IsUnit(cell) }):
			units.Cells = names
		case !isTitle:
			for i := range names {
				if u := strings.Trim(units.Cell(i), "[]()-"); u != "" {
					names[i] += " (" + u + ")"
				}
			}
			return Row{Cells: names}
		case !commented:
			return units
		}
	}
	return units
}
