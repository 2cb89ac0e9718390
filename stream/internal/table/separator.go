package table

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
)

var (
	declaredSeparator = regexp.MustCompile(`^sep=([;,|\t])`)
	// bareDigits matches a line whose commas could part either columns or decimals.
	bareDigits = regexp.MustCompile(`^[-+]?\d[-+,\d]*$`)
	// splitDecimal matches what only a decimal comma explains: "-0,5" or "3,05".
	splitDecimal = regexp.MustCompile(`(^|,)-0,\d|\d,0\d`)
)

// likeliestSeparator returns the candidate that makes numbers of the most digits in the later half of the
// lines, which lies below any title. Among equals, it is the one that leaves the most rows free of words,
// and then the most frequent.
func likeliestSeparator(sample, candidates string) rune {
	if match := declaredSeparator.FindStringSubmatch(sample); match != nil {
		return rune(match[1][0])
	}
	lines := slices.DeleteFunc(strings.SplitAfter(sample, "\n"), func(line string) bool { return isComment(line) || countDigits(line) == 0 })
	lines, unspaced := lines[:min(len(lines), sampleRows)], strings.ReplaceAll(sample, " ", "")
	fit := func(separator rune) []int {
		var digits [kinds]int
		wordless := 0
		rows, _ := newReader(strings.NewReader(strings.Join(lines, "")), separator).read(sampleRows) // a wrong one may fail
		for _, row := range rows {
			if tally(row.Cells)[word] == 0 {
				wordless++
			}
			for _, cell := range row.Cells {
				if row.Line > len(lines)/2 {
					digits[kindOf(cell)] += countDigits(cell)
				}
			}
		}
		return []int{digits[number] + digits[spoilt], digits[number], wordless, strings.Count(unspaced, string(separator))}
	}
	best, bestFit := ';', []int{}
	for _, separator := range candidates {
		if f := fit(separator); slices.Compare(f, bestFit) > 0 {
			best, bestFit = separator, f
		}
	}
	return best
}

// settleCommas decides whether the commas between bare digits, as in "12,5", part columns or decimals.
// For decimals it returns a semicolon, which leaves one column.
func settleCommas(sample string) (separator rune, err error) {
	var names, doubtful, decimal int // the cells in the header, and the first line of each kind
	oneColumn, ragged := true, false
	lines := strings.Split(sample, "\n")
	for i, line := range lines {
		line = strings.TrimSpace(line)
		cells := strings.Split(strings.TrimRight(line, ","), ",")
		if bareDigits.MatchString(line) {
			oneColumn, ragged = oneColumn && kindOf(line) == number, ragged || len(cells) == 1
			if doubtful == 0 && len(cells) > 1 {
				doubtful = i + 1
			}
			if decimal == 0 && splitDecimal.MatchString(line) && len(cells) != names {
				decimal = i + 1
			}
		} else if counts := tally(cells); counts[number] > 0 && strings.Contains(line, ".") && !isComment(line) {
			return ',', nil
		} else if doubtful == 0 && counts[empty] < len(cells) {
			names = len(cells)
		}
	}
	switch {
	case decimal > 0 && !oneColumn:
		return 0, fmt.Errorf("line %d: in %.40q commas seem to part both columns and decimals; "+
			"save it with semicolons between the columns, or with decimal points", decimal, lines[decimal-1])
	case doubtful == 0, !oneColumn, declaredSeparator.MatchString(sample):
		return ',', nil
	case ragged, names == 1, slices.ContainsFunc(lines[doubtful-1:], splitDecimal.MatchString):
		return ';', nil
	case names == 2:
		return ',', nil
	}
	return 0, fmt.Errorf("line %d: %.40q could be one number with a decimal comma, or two columns; "+
		"add a row of column names, or use decimal points", doubtful, lines[doubtful-1])
}
