package plots

import (
	"fmt"
	"image"
	"image/color"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"

	"github.com/entrain/entrain/tracker/tempo"
)

// tempogramPanel shows a tempogram, darker where stronger, and marks bpm unless it is 0.
func tempogramPanel(title string, gram *tempo.Tempogram, bpm float64) *plot.Plot {
	columns := make([][]float64, min(len(gram.Rows), maxPoints/2))
	for x := range columns {
		rows := gram.Rows[x*len(gram.Rows)/len(columns) : (x+1)*len(gram.Rows)/len(columns)]
		columns[x] = (&tempo.Tempogram{BPM: gram.BPM, Rows: rows}).Histogram().Score
	}
	var strongest float64
	for _, column := range columns {
		strongest = max(strongest, floats.Max(column))
	}
	picture := image.NewRGBA(image.Rect(0, 0, len(columns), len(gram.BPM)))
	for x, column := range columns {
		for y, strength := range column {
			picture.SetRGBA(x, len(column)-1-y, shade(strength/strongest))
		}
	}

	p := newPanel(title+" (darker is stronger)", timeAxis, tempoAxis)
	p.Add(plotter.NewImage(picture, gram.Time[0], gram.BPM[0]-0.5, gram.Time[len(gram.Time)-1], gram.BPM[len(gram.BPM)-1]+0.5))
	if bpm > 0 {
		p.Add(mark{at: bpm, horizontal: true, label: bpmLabel(bpm), color: red})
	}
	return p
}

// histogramPanel shows a score for each tempo, and marks bpm unless it is 0.
func histogramPanel(title, yLabel string, h tempo.Histogram, bpm float64) *plot.Plot {
	p := newPanel(title, tempoAxis, yLabel)
	addLine(p, "", series(h.BPM, h.Score), blue)
	if p.Y.Min < p.Y.Max/10 {
		p.Y.Min = 0
	}
	addHeadroom(p)
	if bpm > 0 {
		p.Add(mark{at: bpm, label: bpmLabel(bpm), color: red})
	}
	return p
}

func bpmLabel(bpm float64) string { return fmt.Sprintf("%.1f BPM", bpm) }

// shade runs from paper at 0 through blue to ink at 1.
func shade(level float64) color.RGBA {
	const blueAt = 0.7
	if level > blueAt {
		return blend(blue, ink, (level-blueAt)/(1-blueAt))
	}
	return blend(paper, blue, level/blueAt)
}

func blend(from, to color.RGBA, share float64) color.RGBA {
	mix := func(a, b uint8) uint8 { return uint8(float64(a) + share*(float64(b)-float64(a))) }
	return color.RGBA{mix(from.R, to.R), mix(from.G, to.G), mix(from.B, to.B), 255}
}
