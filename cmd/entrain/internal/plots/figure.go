// Package plots draws what the commands found, as PNG or SVG.
package plots

import (
	"bytes"
	"crypto/rand"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"unicode"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"
	"gonum.org/v1/plot/vg/vgsvg"
)

const (
	figureWidth = 11 * vg.Inch
	rowHeight   = 2.4 * vg.Inch
	titleHeight = 0.45 * vg.Inch
	margin      = 0.15 * vg.Inch
	dotsPerInch = 100
	titleRunes  = 110 // as many as fit across the figure
)

// A Figure is a title above rows of panels. The panels of a row share its width.
type Figure struct {
	title     string
	rows      [][]*plot.Plot
	rowHeight vg.Length
}

func newFigure(title string) *Figure {
	return &Figure{title: title, rowHeight: rowHeight}
}

func (f *Figure) addRow(panels ...*plot.Plot) {
	f.rows = append(f.rows, panels)
}

// CheckPath says, before any work is done, why a figure could not be saved at path.
func CheckPath(path string) error {
	if format := formatOf(path); format != ".png" && format != ".svg" {
		return fmt.Errorf("cannot tell the format of the plot %q: end its name in .png or .svg", path)
	}
	if folder, err := os.Stat(filepath.Dir(path)); err != nil || !folder.IsDir() {
		return fmt.Errorf("cannot write the plot %q: there is no folder %q", path, filepath.Dir(path))
	}
	return nil
}

func formatOf(path string) string { return strings.ToLower(filepath.Ext(path)) }

// svgFixes corrects gonum's SVG, whose images keep their own shape instead of filling their axes, and
// whose font has no stand-in of the same width.
var svgFixes = strings.NewReplacer(
	`<image `, `<image preserveAspectRatio="none" `,
	`"data:image/jpg;`, `"data:image/png;`,
	`"font-family:Liberation Sans;`, `"font-family:Liberation Sans,Arial,Helvetica,sans-serif;`,
)

// Save writes the figure in the format that path's ending names.
func (f *Figure) Save(path string) error {
	if err := CheckPath(path); err != nil {
		return err
	}
	height := titleHeight + vg.Length(len(f.rows))*f.rowHeight
	var canvas vg.CanvasWriterTo
	title := f.title
	if formatOf(path) == ".svg" {
		canvas = vgsvg.New(figureWidth, height)
	} else {
		canvas = vgimg.PngCanvas{Canvas: vgimg.NewWith(vgimg.UseWH(figureWidth, height), vgimg.UseDPI(dotsPerInch))}
		title = spelledOut(title)
	}
	f.draw(draw.New(canvas), title)

	var picture bytes.Buffer
	if _, err := canvas.WriteTo(&picture); err != nil {
		return fmt.Errorf("drawing the plot: %w", err)
	}
	content := picture.Bytes()
	if formatOf(path) == ".svg" {
		content = []byte(svgFixes.Replace(picture.String()))
	}
	if err := replaceFile(path, signed(content)); err != nil {
		return fmt.Errorf("writing the plot: %w", err)
	}
	return nil
}

// replaceFile keeps what is at path until the new content is whole.
func replaceFile(path string, content []byte) error {
	target, err := filepath.EvalSymlinks(path)
	if err != nil {
		target = path // it is new
	}
	mode := os.FileMode(0o666)
	if info, err := os.Stat(target); err == nil && !info.Mode().IsRegular() {
		return os.WriteFile(path, content, mode)
	} else if err == nil {
		mode = info.Mode().Perm()
	}
	draft := filepath.Join(filepath.Dir(target), ".entrain-"+rand.Text())
	if err = os.WriteFile(draft, content, mode); err == nil {
		err = os.Rename(draft, target)
	}
	if err != nil {
		_ = os.Remove(draft) // the failure to write says more
		return fmt.Errorf("%s: %w", path, errors.Unwrap(err))
	}
	return nil
}

// SpellsOut reports whether the title has letters that a picture at path shows by their numbers.
func (f *Figure) SpellsOut(path string) bool {
	return formatOf(path) == ".png" && spelledOut(f.title) != f.title
}

// spelledOut writes each letter that the built-in font lacks, and would leave out, as its number in Unicode.
func spelledOut(title string) string {
	face := font.DefaultCache.Lookup(sans(1), 1).Face
	var spelled strings.Builder
	for _, r := range title {
		if glyph, _ := face.GlyphIndex(nil, r); glyph == 0 {
			fmt.Fprintf(&spelled, "<%U>", r)
		} else {
			spelled.WriteRune(r)
		}
	}
	return spelled.String()
}

func (f *Figure) draw(page draw.Canvas, title string) {
	page.SetColor(paper)
	page.Fill(page.Path())
	style := text.Style{Color: ink, Font: sans(13), XAlign: text.XCenter, YAlign: text.YCenter, Handler: plot.DefaultTextHandler}
	page.FillText(style, vg.Point{X: page.Center().X, Y: page.Max.Y - titleHeight/2}, asLabel(title))

	body := draw.Crop(page, margin, -margin, 0, -titleHeight)
	cells := make([][]draw.Canvas, len(f.rows))
	left, right := body.Min.X, body.Max.X
	for r, row := range f.rows {
		tiles := draw.Tiles{Rows: len(f.rows), Cols: len(row), PadX: 2 * margin, PadY: margin, PadBottom: margin}
		for c := range row {
			cells[r] = append(cells[r], tiles.At(body, c, r))
		}
		left = max(left, row[0].DataCanvas(cells[r][0]).Min.X)
		last := len(row) - 1
		right = min(right, row[last].DataCanvas(cells[r][last]).Max.X)
	}
	for r, row := range f.rows {
		// Panels above one another start and end their axes at one place, whatever the width of their labels.
		cells[r][0].Min.X += left - row[0].DataCanvas(cells[r][0]).Min.X
		last := len(row) - 1
		cells[r][last].Max.X += right - row[last].DataCanvas(cells[r][last]).Max.X
		for c, panel := range row {
			panel.Draw(cells[r][c])
		}
	}
}

func sans(points vg.Length) font.Font {
	return font.Font{Typeface: "Liberation", Variant: "Sans", Size: points}
}

// asLabel makes one line of a user's text, such as a file name, that fits and is valid in XML.
func asLabel(s string) string {
	runes := []rune(s)
	for i, r := range runes {
		if !unicode.IsGraphic(r) {
			runes[i] = unicode.ReplacementChar
		}
	}
	if len(runes) > titleRunes {
		return string(runes[:titleRunes/2]) + "…" + string(runes[len(runes)-titleRunes/2:])
	}
	return string(runes)
}
