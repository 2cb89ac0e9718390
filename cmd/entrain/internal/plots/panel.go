package plots

import (
	"image/color"
	"math"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// The colours stay distinct for colour-blind readers. The answer is always red.
var (
	paper  = color.RGBA{255, 255, 255, 255}
	ink    = color.RGBA{30, 30, 30, 255}
	grey   = color.RGBA{160, 160, 160, 255}
	blue   = color.RGBA{0, 114, 178, 255}
	green  = color.RGBA{0, 158, 115, 255}
	amber  = color.RGBA{230, 159, 0, 255}
	red    = color.RGBA{213, 60, 0, 255}
	purple = color.RGBA{150, 90, 170, 255}
)

const (
	timeAxis  = "time (s)"
	lagAxis   = "lag (s)"
	tempoAxis = "tempo (BPM)"
	// A longer series is thinned to about this many points, two for each pixel across a figure.
	maxPoints = 2200
)

func newPanel(title, xLabel, yLabel string) *plot.Plot {
	p := plot.New()
	p.Title.Text, p.Title.TextStyle.Font, p.Title.Padding = asLabel(title), sans(10.5), 4
	p.X.Label.Text, p.Y.Label.Text = xLabel, yLabel
	for _, axis := range []*plot.Axis{&p.X, &p.Y} {
		axis.Label.TextStyle.Font, axis.Tick.Label.Font = sans(9.5), sans(8.5)
		axis.Padding = 0
	}
	p.X.Tick.Marker, p.Y.Tick.Marker = roundTicks{16}, roundTicks{8}
	p.Legend.TextStyle.Font, p.Legend.Top, p.Legend.Padding = sans(8.5), true, 2
	return p
}

// series pairs xs with ys, leaving out values that are not finite.
func series(xs, ys []float64) plotter.XYs {
	points := make(plotter.XYs, 0, len(ys))
	for i, y := range ys {
		if !math.IsNaN(y) && !math.IsInf(y, 0) {
			points = append(points, plotter.XY{X: xs[i], Y: y})
		}
	}
	return points
}

// steps returns count values from first on, step apart.
func steps(first, step float64, count int) []float64 {
	values := make([]float64, count)
	for i := range values {
		values[i] = first + float64(i)*step
	}
	return values
}

// thinned keeps the lowest and the highest point of each stretch, so that no peak is lost.
func thinned(points plotter.XYs) plotter.XYs {
	if len(points) <= maxPoints {
		return points
	}
	stretch := 2*len(points)/maxPoints + 1
	var kept plotter.XYs
	for start := 0; start < len(points); start += stretch {
		low, high := start, start
		for i := start; i < min(start+stretch, len(points)); i++ {
			if points[i].Y < points[low].Y {
				low = i
			}
			if points[i].Y > points[high].Y {
				high = i
			}
		}
		kept = append(kept, points[min(low, high)], points[max(low, high)])
	}
	return kept
}

// addLine draws a curve, and names it in the legend unless name is empty.
func addLine(p *plot.Plot, name string, points plotter.XYs, c color.Color) {
	if len(points) == 0 {
		return
	}
	line := &plotter.Line{XYs: thinned(points), LineStyle: draw.LineStyle{Color: c, Width: 0.9}}
	p.Add(line)
	if name != "" {
		p.Legend.Add(name, line)
	}
}

// addDots draws points, and names them in the legend unless name is empty.
func addDots(p *plot.Plot, name string, points plotter.XYs, c color.Color) {
	if len(points) == 0 {
		return
	}
	dots := &plotter.Scatter{XYs: thinned(points), GlyphStyle: draw.GlyphStyle{Color: c, Radius: 1.7, Shape: draw.CircleGlyph{}}}
	p.Add(flush{dots, dots})
	if name != "" {
		p.Legend.Add(name, dots)
	}
}

// flush hides a plotter's glyph boxes, for which its panel would be padded out of line with the others.
type flush struct {
	plot.Plotter
	plot.DataRanger
}

// startAtZero has the y axis rise from 0, even in a panel that is empty or all zeros.
func startAtZero(p *plot.Plot) {
	if p.Y.Min = 0; !(p.Y.Max > 0) {
		p.Y.Max = 1
	}
}

// addHeadroom leaves space above the data for the legend and the marks' labels.
func addHeadroom(p *plot.Plot) {
	p.Y.Max += 0.25 * (p.Y.Max - p.Y.Min)
}

// A mark is a dashed line across a panel, with a label on a patch of paper.
type mark struct {
	at         float64
	horizontal bool
	label      string
	color      color.Color
}

func (m mark) Plot(c draw.Canvas, p *plot.Plot) {
	toX, toY := p.Transforms(&c)
	style := text.Style{Color: m.color, Font: sans(9.5), Handler: plot.DefaultTextHandler}
	const gap = 3
	size := vg.Point{X: style.Width(m.label) + 2*gap, Y: style.Height(m.label)}

	from, to := vg.Point{X: toX(m.at), Y: c.Min.Y}, vg.Point{X: toX(m.at), Y: c.Max.Y}
	if m.horizontal {
		from, to = vg.Point{X: c.Min.X, Y: toY(m.at)}, vg.Point{X: c.Max.X, Y: toY(m.at)}
	}
	if !c.Contains(from) {
		return
	}
	c.StrokeLine2(draw.LineStyle{Color: m.color, Width: 1, Dashes: []vg.Length{4, 3}}, from.X, from.Y, to.X, to.Y)
	if m.label == "" {
		return
	}
	corner := to.Add(vg.Point{X: gap, Y: gap})
	if corner.X+size.X > c.Max.X {
		corner.X = to.X - gap - size.X
	}
	if corner.Y+size.Y > c.Max.Y {
		corner.Y = to.Y - gap - size.Y
	}
	c.SetColor(paper)
	c.Fill(vg.Rectangle{Min: corner, Max: corner.Add(size)}.Path())
	c.FillText(style, corner.Add(vg.Point{X: gap}), m.label)
}
