package plots

import (
	"fmt"
	"image/color"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg/draw"

	"github.com/entrain/entrain/dsp/novelty"
	"github.com/entrain/entrain/tracker"
	"github.com/entrain/entrain/tracker/tempo"
)

// Track shows a run of the live tracker: the novelty curve with the beats, and under it the tempo,
// the focus and the confidence of each. Of the events it uses the beats and the states.
func Track(path string, curve *novelty.Series, events []tracker.Event) *Figure {
	beats := slices.DeleteFunc(slices.Clone(events), func(e tracker.Event) bool { return e.Type != tracker.BeatEvent })
	signal := signalOf(curve)
	all := whole(signal)
	f := newFigure(path + ": no beats")
	f.rowHeight *= 0.8
	var bpm float64
	if len(beats) > 0 {
		bpm = slices.Sorted(slices.Values(valuesOf(beats, bpmOf)))[len(beats)/2]
		f.title = fmt.Sprintf("%s: %d beats, median tempo %s", path, len(beats), bpmLabel(bpm))
	}
	const legend = " (tall marks start a bar; grey is searching, amber coasting)"
	if middle, ok := all.detail(); ok {
		f.addRow(beatsPanel(fmt.Sprintf("Novelty and beats from %s", middle)+legend, signal, middle, events))
	}
	f.addRow(beatsPanel("Novelty and beats"+legend, signal, all, events))
	f.addRow(beatTempoPanel(beats, all, bpm))
	focus := beatValuePanel("Focus at each beat", "κ (no unit)", beats, all, func(e tracker.Event) float64 { return e.Kappa })
	startAtZero(focus)
	addHeadroom(focus)
	f.addRow(focus)
	f.addRow(confidencePanel(beats, all))
	return f
}

func beatsPanel(title string, s tempo.Signal, within span, events []tracker.Event) *plot.Plot {
	curve := curvePanel(title, s, within, nil)
	p := newPanel(title, timeAxis, curve.Y.Label.Text)
	p.Add(stateBands{events, within})
	addLine(p, "", pointsOf(s, within), blue)
	p.Add(beatTicks{events, within})
	p.X.Min, p.X.Max, p.Y.Min, p.Y.Max = curve.X.Min, curve.X.Max, curve.Y.Min, curve.Y.Max
	return p
}

// beatTicks hang from the top of a panel, in the room above its curve.
type beatTicks struct {
	events []tracker.Event
	within span
}

func (b beatTicks) Plot(c draw.Canvas, p *plot.Plot) {
	toX, _ := p.Transforms(&c)
	const closest = 0.3 // points: a tick nearer than this to the last would add nothing but bytes
	last := c.Min.X - closest
	for _, e := range b.events {
		if x := toX(e.T); e.Type == tracker.BeatEvent && b.within.holds(e.T) && x-last >= closest {
			length := c.Size().Y / 10
			if e.BeatInBar == 1 {
				length *= 2
			}
			c.StrokeLine2(draw.LineStyle{Color: red, Width: 0.9}, x, c.Max.Y, x, c.Max.Y-length)
			last = x
		}
	}
}

// stateBands shade the times in which the tracker was searching or coasting.
type stateBands struct {
	events []tracker.Event
	within span
}

func (b stateBands) Plot(c draw.Canvas, p *plot.Plot) {
	toX, _ := p.Transforms(&c)
	tints := map[tracker.State]color.Color{tracker.Searching: blend(paper, grey, 0.35), tracker.Coasting: blend(paper, amber, 0.3)}
	end := b.within.to
	for _, e := range slices.Backward(b.events) {
		if e.Type != tracker.StateEvent || e.T >= end {
			continue
		}
		band := c.Rectangle
		band.Min.X, band.Max.X = toX(max(e.T, b.within.from)), toX(end)
		if tint, ok := tints[e.State]; ok && end > b.within.from {
			c.SetColor(tint)
			c.Fill(band.Path())
		}
		end = e.T
	}
}

// beatTempoPanel marks bpm unless it is 0.
func beatTempoPanel(beats []tracker.Event, within span, bpm float64) *plot.Plot {
	p := beatValuePanel("Tempo at each beat", tempoAxis, beats, within, bpmOf)
	if bpm == 0 {
		p.Y.Min, p.Y.Max = tracker.DefaultConfig().MinBPM, tracker.DefaultConfig().MaxBPM
		return p
	}
	// Room enough that a wobble of hundredths does not look like a change of tempo.
	room := max(0.01*bpm, 0.2*(p.Y.Max-p.Y.Min))
	p.Y.Min, p.Y.Max = p.Y.Min-room, p.Y.Max+room
	p.Add(mark{at: bpm, horizontal: true, label: bpmLabel(bpm), color: red})
	return p
}

func confidencePanel(beats []tracker.Event, within span) *plot.Plot {
	p := beatValuePanel("Confidence of each beat", "confidence (0 to 1)", beats, within, func(e tracker.Event) float64 { return e.Confidence })
	p.Y.Min, p.Y.Max = 0, 1.05
	return p
}

func beatValuePanel(title, yLabel string, beats []tracker.Event, within span, value func(tracker.Event) float64) *plot.Plot {
	p := newPanel(title, timeAxis, yLabel)
	var points plotter.XYs
	for _, beat := range beats {
		points = append(points, plotter.XY{X: beat.T, Y: value(beat)})
	}
	addDots(p, "", points, blue)
	p.X.Min, p.X.Max = within.from, within.to
	return p
}

func bpmOf(e tracker.Event) float64 { return e.BPM }

func valuesOf(beats []tracker.Event, value func(tracker.Event) float64) []float64 {
	values := make([]float64, len(beats))
	for i, beat := range beats {
		values[i] = value(beat)
	}
	return values
}
