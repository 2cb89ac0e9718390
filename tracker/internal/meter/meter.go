// Package meter finds the metrical structure of the oscillator's grid. It cuts the sound into cells of
// half a beat, and a small learned model compares each cell with those of the bars before. Its evidence
// is summed for minutes, and says whether the grid fits the music, which cells are beats, whether the
// level is right, and where bars and phrases start.
package meter

import (
	"math"

	"github.com/entrain/entrain/tracker/internal/frontend"
	"github.com/entrain/entrain/tracker/internal/network"
	"github.com/entrain/entrain/tracker/oscillator"
)

const (
	// replaySeconds is how far a new grid is traced back, so that what was heard before it was found counts too.
	replaySeconds = 12
	// refineSeconds after a grid was found its tempo is exact enough to be worth tracing back again.
	refineSeconds = 4
	cellsPerStep  = 8     // bounds the time that a step takes during a replay
	cellDelay     = 0.025 // seconds after a cell's end, by which its flux is known
	shortestCell  = 0.06  // seconds
)

// A Reading is the evidence about the grid itself, as log odds.
type Reading struct {
	Ready   bool    // the analysis has caught up with the present
	OffGrid float64 // the newest cell is no half-beat of the music
	OffBeat float64 // the beats lie between the oscillator's
	Double  float64 // the music is at twice the oscillator's tempo
	Halve   float64 // or at half of it
}

// A Count says how the oscillator's beats are grouped.
type Count struct {
	BeatsPerBar int     // 3 or 4, or 0 while unknown
	BarStart    float64 // the oscillator's position at the start of some bar
	Phrased     bool    // that bar starts a phrase
}

// An Analyzer follows the grid of one oscillator. No method allocates.
type Analyzer struct {
	osc     *oscillator.Oscillator
	history history
	model   *network.Residual

	running, ready bool
	next           int64   // the cell to analyse next; cell n starts at the oscillator's position n/2
	nextStart      float64 // seconds
	refineAt       float64 // seconds
	describer      describer
	evidence       evidence
	counter        counter
}

// New returns an Analyzer that only listens until Restart is called.
func New(osc *oscillator.Oscillator) *Analyzer {
	return &Analyzer{osc: osc, model: network.NewResidual(trainedLayers())}
}

// Restart forgets the old grid, and analyses the latest sound again on the oscillator's present one.
func (a *Analyzer) Restart() {
	a.counter = counter{}
	a.Adjust()
}

// Adjust is Restart for a grid that is near the old one: the count stands until there is a better one.
func (a *Analyzer) Adjust() {
	a.counter.age, a.refineAt = 0, a.history.now()+refineSeconds
	a.replay()
}

func (a *Analyzer) replay() {
	back := min(replaySeconds, a.history.now()-shortestCell)
	a.next = int64(math.Ceil(2 * (a.osc.Position() - back/a.osc.Period())))
	a.nextStart = a.timeOf(a.next)
	a.running, a.ready, a.describer.count, a.evidence = true, false, 0, evidence{}
	a.model.Reset()
}

// Stop forgets the grid.
func (a *Analyzer) Stop() { a.running, a.ready, a.counter = false, false, counter{} }

// Running reports whether there is a grid.
func (a *Analyzer) Running() bool { return a.running }

// Shifted tells the analyzer that the oscillator was moved on by half a beat. The evidence is kept.
func (a *Analyzer) Shifted() {
	a.next++
	a.counter = counter{}
	if a.ready {
		a.counter.update(&a.evidence, a.next-1)
	}
}

// Step takes the newest step, and analyses the cells that have ended.
func (a *Analyzer) Step(step *frontend.Step) {
	a.history.add(step)
	if !a.running {
		return
	}
	// The next cell can end before it starts only if the oscillator has run on over a gap in the input.
	if a.history.now() >= a.refineAt || a.timeOf(a.next+1) < a.nextStart {
		a.refineAt = math.Inf(1)
		a.replay()
	}
	for analysed := range cellsPerStep {
		end := max(a.timeOf(a.next+1), a.nextStart+shortestCell)
		if end+cellDelay > a.history.now() {
			if analysed > 0 || !a.ready {
				a.counter.update(&a.evidence, a.next-1)
			}
			a.ready = true
			return
		}
		a.evidence.add(a.model.Next(a.describer.describe(&a.history, a.nextStart, end)), longerMemory)
		a.next, a.nextStart = a.next+1, end
	}
}

func (a *Analyzer) timeOf(cell int64) float64 {
	return a.history.now() + (float64(cell)/2-a.osc.Position())*a.osc.Period()
}

// Reading returns the present evidence about the grid.
func (a *Analyzer) Reading() Reading {
	if !a.ready {
		return Reading{}
	}
	e, half := &a.evidence, placeIn(2, a.next-1)
	return Reading{
		Ready: true, OffGrid: float64(e.offGrid), OffBeat: float64(e.beat[1-half] - e.beat[half]),
		Double: float64(e.level[1] - e.level[0]), Halve: float64(e.level[2] - e.level[0]),
	}
}

// Count returns the present bar and phrase.
func (a *Analyzer) Count() Count {
	return Count{BeatsPerBar: a.counter.beatsPerBar, BarStart: float64(a.counter.origin) / 2, Phrased: a.counter.phrased}
}
