package plots

import (
	"fmt"
	"math"

	"gonum.org/v1/plot"

	"github.com/entrain/entrain/dsp/novelty"
	"github.com/entrain/entrain/tracker/grid"
)

// Grid shows a recording's beats over its novelty curve, and the tempo. A wrong tempo shows most at the two ends, so those are enlarged.
func Grid(path string, curve *novelty.Series, g grid.Grid) *Figure {
	beats, signal := g.Events(), signalOf(curve)
	all := whole(signal)
	kind := "varying around"
	if g.Constant {
		kind = "constant at"
	}
	f := newFigure(fmt.Sprintf("%s: %d beats, %s %.2f BPM, confidence %.2f", path, len(beats), kind, g.BPM, g.Confidence))
	f.rowHeight *= 0.8
	panel := func(within span) *plot.Plot {
		return beatsPanel(fmt.Sprintf("Novelty and beats from %s (tall marks start a bar)", within), signal, within, beats)
	}
	if _, isLong := all.detail(); isLong {
		first, last := math.Floor(beats[0].T), math.Ceil(beats[len(beats)-1].T)
		f.addRow(panel(span{first, first + detailSeconds}))
		f.addRow(panel(span{last - detailSeconds, last}))
	}
	f.addRow(beatsPanel("Novelty and beats (tall marks start a bar)", signal, all, beats))
	f.addRow(beatTempoPanel(beats, all, g.BPM))
	return f
}
