package terminal

import "strings"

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

// largeFigures draws a number. A dot is two cells wide, which makes it about square.
func largeFigures(number string) (rows [figureRows]string) {
	const glyphDots = 4 // with the gap
	widen := strings.NewReplacer("#", "██", " ", "  ")
	for row := range rows {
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
		rows[row] = widen.Replace(dots)
	}
	return rows
}
