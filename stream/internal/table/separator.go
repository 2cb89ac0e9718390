package table

import (
	"cmp"
	"encoding/csv"
	"fmt"
	"slices"
	"strings"
	"unicode"
)

// A separator parts the cells of a line.
type separator rune

const (
	semicolon separator = ';' // also serves a table of one column
	comma     separator = ','
	spaces    separator = ' '
)

// separators is in order of preference.
var separators = []separator{semicolon, '\t', comma, '|', spaces}

// split appends the line's trimmed cells to cells, less any empty ones at the end.
func (s separator) split(cells []string, line string) []string {
	switch {
	case strings.Contains(line, `"`):
		cells = append(cells, s.splitQuoted(line)...)
	case s == spaces:
		cells = append(cells, strings.Fields(line)...)
	default:
		for cell := range strings.SplitSeq(line, string(s)) {
			cells = append(cells, cell)
		}
	}
	for i, cell := range cells {
		cells[i] = strings.TrimSpace(cell)
	}
	for len(cells) > 0 && cells[len(cells)-1] == "" {
		cells = cells[:len(cells)-1]
	}
	return cells
}

func (s separator) splitQuoted(line string) []string {
	reader := csv.NewReader(strings.NewReader(strings.TrimRight(line, " ")))
	reader.Comma, reader.LazyQuotes, reader.TrimLeadingSpace = rune(s), true, s != '\t'
	cells, err := reader.Read()
	if err != nil {
		return []string{line}
	}
	return cells
}

// findSeparator returns the separator that makes numbers of most of the digits.
func findSeparator(lines []line) (separator, error) {
	var body []line
	for _, l := range lines {
		if !l.comment && strings.ContainsFunc(l.text, unicode.IsDigit) {
			body = append(body, l)
		}
	}
	fits := map[separator]fit{}
	for _, s := range separators {
		fits[s] = s.fit(body)
	}
	best := slices.MaxFunc(separators, func(a, b separator) int { return fits[a].compare(fits[b]) })
	if (best == semicolon || best == comma) && fits[best].read > 0 && fits[comma].read == fits[best].read {
		return settleCommas(lines, best)
	}
	return best, nil
}

// A fit counts the digits that a separator explains.
type fit struct {
	// In the later half of the lines, below any title: digits in numbers, and in spoilt ones.
	read, spoilt int
	wholeLines   int // the lines that it makes nothing but numbers of
}

func (f fit) compare(other fit) int {
	return cmp.Or(f.read+f.spoilt-other.read-other.spoilt, f.read-other.read, f.wholeLines-other.wholeLines)
}

func (s separator) fit(lines []line) (f fit) {
	for i, l := range lines {
		cells := s.split(nil, l.text)
		if countNumbers(cells) == len(slices.DeleteFunc(slices.Clone(cells), func(cell string) bool { return cell == "" })) {
			f.wholeLines++
		}
		if i < len(lines)/2 {
			continue
		}
		for _, cell := range cells {
			if isNumber(cell) {
				f.read += countDigits(cell)
			} else if spoiltNumber.MatchString(cell) {
				f.spoilt += countDigits(cell)
			}
		}
	}
	return f
}

func countDigits(cell string) (count int) {
	for _, r := range cell {
		if unicode.IsDigit(r) {
			count++
		}
	}
	return count
}

// settleCommas decides whether the commas between bare digits, as in "12,5", part columns or
// decimals. likeliest is a comma if they cannot all be decimal marks.
func settleCommas(lines []line, likeliest separator) (separator, error) {
	var above, doubtful, decimal *line
	ragged := false
	for i, l := range lines {
		cells := comma.split(nil, l.text)
		switch {
		case l.comment || countNumbers(cells) == 0:
			if doubtful == nil && len(cells) > 0 {
				above = &lines[i]
			}
		case strings.ContainsAny(l.text, `."`):
			return comma, nil
		case len(cells) == 1:
			ragged = true
		case doubtful == nil:
			doubtful = &lines[i]
		}
		if decimal == nil && countNumbers(cells) == len(cells) && !l.comment && splitDecimal.MatchString(l.text) {
			decimal = &lines[i]
		}
	}
	names := 0
	if above != nil {
		names = len(comma.split(nil, above.text))
	}
	switch {
	case doubtful == nil:
		return comma, nil
	case likeliest == comma && decimal != nil && names != len(comma.split(nil, decimal.text)):
		return 0, fmt.Errorf("line %d: in %.40q commas seem to part both columns and decimals; "+
			"save it with semicolons between the columns, or with decimal points", decimal.number, decimal.text)
	case likeliest == comma:
		return comma, nil
	case decimal != nil || ragged || names == 1:
		return semicolon, nil
	case names == 2:
		return comma, nil
	}
	return 0, fmt.Errorf("line %d: %.40q could be one number with a decimal comma, or two columns; "+
		"add a row of column names, or use decimal points", doubtful.number, doubtful.text)
}

func countNumbers(cells []string) (count int) {
	for _, cell := range cells {
		if isNumber(cell) {
			count++
		}
	}
	return count
}
