package plots

import (
	"fmt"
	"image"
	"image/color"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/entrain/entrain/cmd/entrain/internal/regime"
)

// Regime shows the Arnold tongues, each named by its ratio.
func Regime(d regime.Diagram) *Figure {
	picture := image.NewRGBA(image.Rect(0, 0, len(d.Locks[0]), len(d.Locks)))
	for row, locks := range d.Locks {
		for column, lock := range locks {
			picture.SetRGBA(column, len(d.Locks)-1-row, lockColour(lock))
		}
	}
	p := newPanel(
		fmt.Sprintf("n:m is n cycles of the oscillator to m pulses; white is no pattern of %d pulses or fewer", regime.MostPulses),
		"period of the pulses ÷ the oscillator's first period", "coupling η_φ (no unit)")
	p.X.Tick.Marker = roundTicks{21}
	p.Add(plotter.NewImage(picture, regime.MinRatio, 0, regime.MaxRatio, regime.MaxCoupling), tongueLabels(d))

	f := newFigure(fmt.Sprintf("Regimes of the Large–Kolen oscillator (η_p = %g, η_s = %g)", d.Rates.Period, d.Rates.Focus))
	f.rowHeight *= 2.3
	f.addRow(p)
	return f
}

// lockColour has a hue for each length of pattern, and pales every other tongue of that length.
func lockColour(lock regime.Lock) color.RGBA {
	hues := [regime.MostPulses + 1]color.RGBA{paper, blue, amber, green, red, purple}
	return blend(paper, hues[lock.Pulses], 0.85-0.3*float64(lock.Cycles/max(lock.Pulses, 1)%2))
}

// tongueLabels names each tongue at a height of its own for each length of pattern, so that the
// labels of neighbours stay apart. One that does not reach that height is named where it is widest.
func tongueLabels(d regime.Diagram) labels {
	const leastWidth = 10 // columns, for the latter: anything narrower is a speck
	couplings := [regime.MostPulses + 1]float64{1: 1.7, 2: 1.3, 3: 1.05, 4: 0.92, 5: 0.78}
	columns := map[regime.Lock][][]int{} // of each tongue, by row
	var order []regime.Lock
	for row, locks := range d.Locks {
		for column, lock := range locks {
			if lock.Pulses == 0 {
				continue
			}
			if columns[lock] == nil {
				columns[lock], order = make([][]int, len(d.Locks)), append(order, lock)
			}
			columns[lock][row] = append(columns[lock][row], column)
		}
	}
	var named labels
	for _, lock := range order {
		rows := columns[lock]
		row := int(couplings[lock.Pulses] / regime.MaxCoupling * float64(len(rows)))
		if len(rows[row]) == 0 {
			if row = widest(rows); len(rows[row]) < leastWidth {
				continue
			}
		}
		middle := rows[row][len(rows[row])/2]
		named = append(named, label{d.Ratio(middle), d.Coupling(row), lock.String(), vg.Length(14 - 1.2*float64(lock.Pulses))})
	}
	return named
}

func widest(rows [][]int) (best int) {
	for row, columns := range rows {
		if len(columns) > len(rows[best]) {
			best = row
		}
	}
	return best
}

type label struct {
	x, y   float64
	text   string
	points vg.Length
}

// labels are centred on their places, each on a patch of paper.
type labels []label

func (all labels) Plot(c draw.Canvas, p *plot.Plot) {
	toX, toY := p.Transforms(&c)
	for _, l := range all {
		style := text.Style{Color: ink, Font: sans(l.points), XAlign: text.XCenter, YAlign: text.YCenter, Handler: plot.DefaultTextHandler}
		centre, half := vg.Point{X: toX(l.x), Y: toY(l.y)}, vg.Point{X: style.Width(l.text)/2 + 1, Y: style.Height(l.text) / 2}
		centre.X = min(max(centre.X, c.Min.X+half.X), c.Max.X-half.X)
		c.SetColor(paper)
		c.Fill(vg.Rectangle{Min: centre.Sub(half), Max: centre.Add(half)}.Path())
		c.FillText(style, centre, l.text)
	}
}
