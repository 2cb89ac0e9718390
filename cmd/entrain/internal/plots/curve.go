package plots

import (
	"fmt"
	"math"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"

	"github.com/entrain/entrain/dsp"
	"github.com/entrain/entrain/dsp/novelty"
	"github.com/entrain/entrain/tracker/tempo"
)

// A curve of more than twice this many seconds is too dense to read, so this much is shown again, enlarged.
const detailSeconds = 10.0

// A span is a stretch of time, in seconds.
type span struct{ from, to float64 }

func whole(s tempo.Signal) span {
	return span{0, max(s.Start+float64(len(s.Values))/s.Rate, 1/s.Rate)}
}

// detail returns the middle of a span, if the whole is too long to read.
func (s span) detail() (span, bool) {
	from := math.Floor((s.from + s.to - detailSeconds) / 2)
	return span{from, from + detailSeconds}, s.to-s.from > 2*detailSeconds
}

func (s span) String() string { return fmt.Sprintf("%g to %g s", s.from, s.to) }

func (s span) holds(t float64) bool { return t >= s.from && t <= s.to }

func signalOf(series *novelty.Series) tempo.Signal {
	return tempo.Signal{Name: series.Name, Start: series.Time(0), Rate: dsp.FrameRate, Values: series.Values}
}

// pointsOf returns the part of a signal that lies in a span.
func pointsOf(s tempo.Signal, within span) plotter.XYs {
	index := func(t float64) int { return min(max(int(math.Ceil((t-s.Start)*s.Rate)), 0), len(s.Values)) }
	first, end := index(within.from), index(within.to)
	return series(steps(s.Start+float64(first)/s.Rate, 1/s.Rate, end-first), s.Values[first:end])
}

// curvePanel shows part of a novelty curve or an envelope, with a dot at each of the onsets.
func curvePanel(title string, s tempo.Signal, within span, onsets []float64) *plot.Plot {
	p := newPanel(title, timeAxis, axisOf(s.Name))
	addLine(p, "", pointsOf(s, within), blue)
	var dots plotter.XYs
	for _, t := range onsets {
		if within.holds(t) {
			at := min(max(int(math.Round((t-s.Start)*s.Rate)), 0), len(s.Values)-1)
			dots = append(dots, plotter.XY{X: t, Y: s.Values[at]})
		}
	}
	addDots(p, "onset", dots, red)
	startAtZero(p)
	addHeadroom(p)
	p.X.Min, p.X.Max = within.from, within.to
	return p
}

// axisOf gives a curve's name its unit. FS is the amplitude of full scale.
func axisOf(curve string) string {
	switch curve {
	case "flux":
		return "flux (log units)"
	case "energy":
		return "energy rise (FS²)"
	case "lowpass":
		return "bass energy (FS²)"
	case "hfc":
		return "HFC (bin × FS²)"
	case "percussivity":
		return "percussivity (bins)"
	case "energy envelope":
		return "energy (FS²)"
	case "Hilbert envelope":
		return "amplitude ÷ level"
	}
	return curve
}

// addCurveRows adds a row for the whole curve and, if that is long, another for its middle.
func (f *Figure) addCurveRows(title string, s tempo.Signal, onsets []float64) {
	f.addRow(curvePanel(title, s, whole(s), onsets))
	if middle, ok := whole(s).detail(); ok {
		f.addRow(curvePanel(fmt.Sprintf("The same, from %s", middle), s, middle, onsets))
	}
}

// Onsets shows a novelty curve, and the onsets that the named picker found in it.
func Onsets(path string, curve *novelty.Series, picker string, onsets []float64) *Figure {
	f := newFigure(fmt.Sprintf("%s: %d onsets", path, len(onsets)))
	f.addCurveRows(fmt.Sprintf("Novelty curve %s, %s picker", curve.Name, picker), signalOf(curve), onsets)
	return f
}
