package table

import (
	"regexp"
	"strconv"
	"strings"
	"unicode"

	"golang.org/x/text/width"
)

// The kinds of cell.
const (
	empty = iota
	number
	spoilt // stands for a number, but is not read as one
	word
	kinds
)

var (
	// spoiltNumber matches what programs write where they have no number to give, and numbers
	// in forms that are not read: "(0.5)", "0.5-" and "1,234.5".
	spoiltNumber = regexp.MustCompile(`(?i)^([-+]?(nan|inf|infinity|∞)|n/a|#(n/a|[a-z/0]+[!?])|` +
		`\([\d.,]+\)|[\d.,]+-|-?\d{1,3}([.,'\x{A0}\x{202F}]\d{3})+([.,]\d+)?)$`)
	// mistypedNumber matches a decimal with a stray character or two, or a whole number with one after it.
	mistypedNumber = regexp.MustCompile(`^(\D?[-+]?[\dOol]*[^\d.,]?[.,]+[^\d.,]?\d+([^\d.,]\d*|\D{0,2})|[-+]?\d+[.,]?[^\d\s.,])$`)
	minusSigns     = strings.NewReplacer("\u2212", "-", "\u2013", "-")
)

// ParseNumber reads a finite decimal number with a point or a comma as its decimal mark.
func ParseNumber(cell string) (float64, bool) {
	// ParseFloat alone would take "inf", "0x1p2" and "1_000" too.
	isOdd := func(r rune) bool { return r > '9' && r != 'e' && r != 'E' }
	if strings.ContainsFunc(cell, isOdd) {
		if cell = width.Narrow.String(minusSigns.Replace(cell)); strings.ContainsFunc(cell, isOdd) {
			return 0, false
		}
	}
	if i := strings.IndexByte(cell, ','); i > 0 && i < len(cell)-1 {
		cell = cell[:i] + "." + cell[i+1:]
	}
	x, err := strconv.ParseFloat(cell, 64)
	return x, err == nil
}

// IsMistyped reports whether a cell is a slip of the keys away from a number, as "7.5x" and "O.5" are.
func IsMistyped(cell string) bool { return kindOf(cell) != number && mistypedNumber.MatchString(cell) }

func kindOf(cell string) int {
	switch _, ok := ParseNumber(cell); {
	case ok:
		return number
	case cell == "":
		return empty
	case spoiltNumber.MatchString(cell):
		return spoilt
	}
	return word
}

func tally(cells []string) (counts [kinds]int) {
	for _, cell := range cells {
		counts[kindOf(cell)]++
	}
	return counts
}

// isComment takes a row's first cell. Audacity writes a backslash before a label's frequencies.
func isComment(cell string) bool {
	return cell != "" && strings.IndexByte(`#%\`, cell[0]) >= 0 && kindOf(cell) != spoilt
}

func countDigits(text string) (count int) {
	for _, r := range text {
		if unicode.IsDigit(r) {
			count++
		}
	}
	return count
}
