package plots

import (
	"fmt"
	"image/color"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"

	"github.com/entrain/entrain/tracker/tempo"
)

// Tempo shows one method's evidence step by step, or the scores of several above one another.
func Tempo(path string, estimates []tempo.Estimate) *Figure {
	if len(estimates) > 1 {
		return comparison(path, estimates)
	}
	e := estimates[0]
	f := newFigure(fmt.Sprintf("%s: %.2f BPM by %s, confidence %.2f", path, e.BPM, e.Method, e.Confidence))
	scores := scoresPanel(e)
	switch e.Method {
	case "oscillator":
		all := span{0, e.Beats[len(e.Beats)-1].T}
		f.addRow(beatTempoPanel(e.Beats, all, e.BPM))
		f.addRow(confidencePanel(e.Beats, all))
	case "tempogram":
		f.addRow(curvePanel("Novelty curve", e.Input, whole(e.Input), nil))
		f.addRow(tempogramPanel("Tempogram", e.Tempogram, e.BPM))
	case "pulse-train":
		f.addCurveRows("Novelty curve and its onsets", e.Input, e.Onsets)
	case "emd":
		f.addRow(curvePanel("Energy envelope", e.Input, whole(e.Input), nil))
		f.addRow(lagPanel("Signature of the deciding cluster (grey: multiples of the period)", e.Modes[:1], e.BPM), lagPanel("Its strongest modes", e.Modes[1:], e.BPM))
	case "ami":
		f.addCurveRows("Hilbert envelope, normalised and decimated", e.Input, nil)
		scores = informationPanel(e)
	}
	f.addRow(scores)
	return f
}

func comparison(path string, estimates []tempo.Estimate) *Figure {
	f := newFigure(path + ": what each method makes of each tempo")
	f.rowHeight *= 0.8
	low, high := estimates[0].BPM, estimates[0].BPM
	for _, e := range estimates {
		low, high = min(low, slices.Min(e.Scores.BPM)), max(high, slices.Max(e.Scores.BPM))
	}
	for _, e := range estimates {
		p := scoresPanel(e)
		p.Title.Text = fmt.Sprintf("%s, confidence %.2f", e.Method, e.Confidence)
		p.X.Min, p.X.Max = low, high
		f.addRow(p)
	}
	return f
}

const informationAxis = "information (bits)"

func scoresPanel(e tempo.Estimate) *plot.Plot {
	words := map[string]struct{ title, axis string }{
		"oscillator":  {"How long each tempo was held", "weighted time (s)"},
		"tempogram":   {"Tempo histogram", "strength (0 to 1)"},
		"pulse-train": {"Score of the chains of onsets one period apart (level where tempi link the same onsets)", "S (no unit)"},
		"emd":         {"Smoothed histogram of the modes' winners", "weighted votes"},
		"ami":         {"Average mutual information", informationAxis},
	}[e.Method]
	return histogramPanel(words.title, words.axis, e.Scores, e.BPM)
}

// lagPanel shows EMD's signature or modes, and marks the period of bpm and its multiples.
func lagPanel(title string, signals []tempo.Signal, bpm float64) *plot.Plot {
	p := newPanel(title, lagAxis, "distance (FS²)")
	for i, s := range signals {
		addLine(p, s.Name, pointsOf(s, whole(s)), []color.Color{blue, amber}[i%2])
	}
	low, high := p.Y.Min, p.Y.Max
	addHeadroom(p)
	for multiple := 2.0; multiple*60/bpm < p.X.Max; multiple++ {
		addLine(p, "", plotter.XYs{{X: multiple * 60 / bpm, Y: low}, {X: multiple * 60 / bpm, Y: high}}, grey)
	}
	p.Add(periodMark(bpm))
	return p
}

func informationPanel(e tempo.Estimate) *plot.Plot {
	lags := make([]float64, len(e.Scores.BPM))
	for i, bpm := range e.Scores.BPM {
		lags[i] = 60 / bpm
	}
	p := newPanel("Average mutual information between the envelope and its delayed self", lagAxis, informationAxis)
	addLine(p, "", series(lags, e.Scores.Score), blue)
	addHeadroom(p)
	p.Add(periodMark(e.BPM))
	return p
}

func periodMark(bpm float64) mark {
	return mark{at: 60 / bpm, label: fmt.Sprintf("%.3f s, %s", 60/bpm, bpmLabel(bpm)), color: red}
}
