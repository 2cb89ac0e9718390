package table

import (
	"regexp"
	"strconv"
	"strings"

	"golang.org/x/text/width"
)

// ParseNumber reads a finite decimal number with a point or a comma as its decimal mark.
func ParseNumber(cell string) (float64, bool) {
	for i := range len(cell) {
		switch c := cell[i]; {
		case c >= '0' && c <= '9', c == '.', c == '-', c == '+', c == 'e', c == 'E':
		case c == ',' && i > 0 && i < len(cell)-1:
			return ParseNumber(cell[:i] + "." + cell[i+1:])
		case c >= 0x80:
			if plain := width.Narrow.String(minusSigns.Replace(cell)); plain != cell {
				return ParseNumber(plain)
			}
			return 0, false
		default:
			return 0, false
		}
	}
	x, err := strconv.ParseFloat(cell, 64)
	return x, err == nil
}

func isNumber(cell string) bool {
	_, ok := ParseNumber(cell)
	return ok
}

// IsMistyped reports whether a cell is a slip of the keys away from a number, as "7.5x" and "O.5" are.
func IsMistyped(cell string) bool {
	return mistypedNumber.MatchString(cell) && !isNumber(cell)
}

var minusSigns = strings.NewReplacer("\u2212", "-", "\u2013", "-")

var (
	// spoiltNumber matches what programs write where they have no number to give, and numbers
	// in forms that are not read: "(0.5)", "0.5-" and "1,234.5".
	spoiltNumber = regexp.MustCompile(`(?i)^([-+]?(nan|inf|infinity|∞)|n/a|#(n/a|[a-z/0]+[!?])|` +
		`\([\d.,]+\)|[\d.,]+-|-?\d{1,3}([.,']\d{3})+([.,]\d+)?)$`)
	// mistypedNumber matches a decimal with a stray character or two, or a whole number with one after it.
	mistypedNumber = regexp.MustCompile(`^(\D?[-+]?[\dOol]*[^\d.,]?[.,]+[^\d.,]?\d+([^\d.,]\d*|\D{0,2})|[-+]?\d+[.,]?[^\d\s.,])$`)
	// mayBeGrouped matches a number whose comma could as well part the thousands.
	mayBeGrouped = regexp.MustCompile(`^-?[1-9]\d{0,2},\d{3}$`)
	// splitDecimal matches what only a decimal comma explains: "-0,5" or "3,05".
	splitDecimal = regexp.MustCompile(`(^|,)-0,\d|\d,0\d`)
)
