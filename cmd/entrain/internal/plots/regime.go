package plots

import (
	"fmt"
	"image"
	"image/color"
	"slices"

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
// labels of neighbours stay apart.
func tongueLabels(d regime.Diagram) labels {
	couplings := [regime.MostPulses + 1]float64{1: 1.7, 2: 1.3, 3: 1.05, 4: 0.92, 5: 0.78}
	var named labels
	for pulses := 1; pulses <= regime.MostPulses; pulses++ {
		row := int(couplings[pulses] / regime.MaxCoupling * float64(len(d.Locks)))
		columns := map[regime.Lock][]int{}
		var order []regime.Lock
		for column, lock := range d.Locks[row] {
			if lock.Pulses == pulses {
				if columns[lock] = append(columns[lock], column); !slices.Contains(order, lock) {
					order = append(order, lock)
				}
			}
		}
		for _, lock := range order {
			middle := columns[lock][len(columns[lock])/2]
			named = append(named, label{d.Ratio(middle), d.Coupling(row), lock.String(), vg.Length(14 - 1.2*float64(pulses))})
		}
	}
	return named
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
