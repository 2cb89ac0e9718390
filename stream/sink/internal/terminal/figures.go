package terminal

import (
	"slices"
	"strings"
)

const figureRows = 5

// glyphs holds, side by side, the characters of glyphOrder, each three dots wide.
const glyphOrder = "0123456789-"

var glyphs = [figureRows]string{
	"### ##  ### ### # # ### ### ### ### ###     ",
	"# #  #    #   # # # #   #     # # # # #     ",
	"# #  #  ### ### ### ### ###   # ### ### ### ",
	"# #  #  #     #   #   # # #   # # #   #     ",
	"### ### ### ###   # ### ###   # ### ###     ",
}

// largeFigures draws a number. A dot is scale rows high and twice as many cells wide, which is about square.
func largeFigures(number string, scale int) (rows []string) {
	const glyphDots = 4 // with the gap
	widen := strings.NewReplacer("#", strings.Repeat("██", scale), " ", strings.Repeat("  ", scale))
	for row := range figureRows {
		var dots string
		for _, char := range number {
			switch i := strings.IndexRune(glyphOrder, char); {
			case i >= 0:
				dots += glyphs[row][i*glyphDots:][:glyphDots]
			case char != '.':
				dots += strings.Repeat(" ", glyphDots)
			case row == figureRows-1:
				dots += "# "
			default:
				dots += "  "
			}
		}
		rows = append(rows, slices.Repeat([]string{widen.Replace(dots)}, scale)...)
	}
	return rows
}
