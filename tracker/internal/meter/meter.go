// Package meter finds the metrical structure of the oscillator's grid. It cuts the sound into cells of half a
// beat, and a small learned model compares each cell with those of the bars before. The model gives the likelihoods
// and the hazards of two hidden Markov models. One says whether the grid fits the music and where beats, bars and
// phrases start on it. The other says whether the metrical level is right.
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
	cellsPerStep  = 8     // bounds the time that a step takes during a replay
	cellDelay     = 0.025 // seconds after a cell's end, by which its flux is known
	shortestCell  = 0.06  // seconds

	mostBeatsPerBar = 12
	// knownBars of a count that is known are imposed on the filter, since a band's entry sounds like an edit.
	knownBars = 4
)

// The present level gains log odds at every cell, which grow to levelInertia over levelSettles seconds. So a passage
// that does not change moves the level early or never, and only plain evidence moves it later.
const levelInertia, levelSettles = 0.04, 8.0

// A Reading is the posterior about the grid itself, as log odds against the oscillator's being right in that respect.
type Reading struct {
	Ready   bool    // the analysis has caught up with the present
	OffGrid float64 // the newest cell is no half-beat of the music
	OffBeat float64 // the beats lie between the oscillator's
	Double  float64 // the music is at twice the oscillator's tempo
	Halve   float64 // or at half of it
}

// A Count says how the oscillator's beats are grouped.
type Count struct {
	BeatsPerBar int     // 0 while unknown
	BarStart    float64 // the oscillator's position at the start of some bar
	Phrased     bool    // that bar starts a phrase
}

// An Analyzer follows the grid of one oscillator. No method allocates.
type Analyzer struct {
	osc       *oscillator.Oscillator
	history   history
	describer describer
	model     *network.Residual
	places    placeChain
	byBar     [mostBeatsPerBar + 1]placeChain // made beforehand, since a set list may choose any
	level     *chain
	counter   counter
	reading   Reading

	running    bool
	next       int64   // the cell to analyse next; cell n starts at the oscillator's position n/2
	nextStart  float64 // seconds
	knownUntil int64   // the cell until which the counter is known to be right
	levelHeld  float64 // seconds of cells at the present level
	levelKnown float64 // seconds: the level's posterior already holds the sound until then
}

// New returns an Analyzer that only listens until Start is called. Bars have a fixed length, or with 0 three or four beats.
func New(osc *oscillator.Oscillator, beatsPerBar int) *Analyzer {
	a := &Analyzer{osc: osc, model: network.NewResidual(trainedLayers()), level: newLevelChain()}
	for beats := range a.byBar {
		a.byBar[beats] = newPlaceChain(beats)
	}
	a.places = a.byBar[beatsPerBar]
	return a
}

// SetBeatsPerBar counts bars of another length from now on.
func (a *Analyzer) SetBeatsPerBar(beats int) {
	if a.places.chain == a.byBar[beats].chain {
		return
	}
	if a.places, a.counter = a.byBar[beats], (counter{}); a.running {
		a.Retrace()
	}
}

// Start forgets the old grid, and analyses the latest sound on the oscillator's present one.
func (a *Analyzer) Start() {
	a.level.reset()
	a.counter, a.levelKnown, a.levelHeld = counter{}, 0, 0
	a.Retrace()
}

// Retrace is Start for a grid at much the same tempo. The level stands, and so does the count until there is a better one.
func (a *Analyzer) Retrace() {
	back := min(replaySeconds, a.history.now()-shortestCell)
	a.next = int64(math.Ceil(2 * (a.osc.Position() - back/a.osc.Period())))
	a.nextStart = a.timeOf(a.next)
	a.running, a.reading, a.describer.count = true, Reading{}, 0
	a.knownUntil = math.MinInt64
	a.model.Reset()
	a.places.reset()
}

// CountFrom starts on the oscillator's grid at a beat that is known to begin a bar and a phrase. What was heard before
// it is of other music, and is left out.
func (a *Analyzer) CountFrom(beat float64, beatsPerBar int) {
	a.Start()
	a.next = int64(2 * beat)
	a.nextStart, a.knownUntil = a.timeOf(a.next), a.next+int64(knownBars*2*beatsPerBar)
	a.counter = counter{beatsPerBar: beatsPerBar, origin: a.next, phrased: beatsPerBar == 4}
}

// Doubled tells the analyzer that the oscillator was moved to twice its tempo.
func (a *Analyzer) Doubled() { a.relevel(doubleLevel, halfLevel) }

// Halved tells it that the oscillator was moved to half its tempo.
func (a *Analyzer) Halved() { a.relevel(halfLevel, doubleLevel) }

// relevel carries the level's posterior over. Judged afresh on the new grid, it could send the oscillator straight back.
func (a *Analyzer) relevel(to, back int) {
	p := a.level.posterior
	p[sameLevel], p[back], p[to] = p[to], p[sameLevel], p[back]
	a.counter = counter{}
	a.Retrace()
}

// Shifted tells the analyzer that the oscillator was moved on by half a beat.
func (a *Analyzer) Shifted() {
	a.next++
	a.counter, a.knownUntil = counter{}, math.MinInt64
	a.read()
}

// DoubtPhase raises the probability that the oscillator is on the off-beat toward some least value. The places on
// the beat keep their odds against each other, so a dropout does not change the count.
func (a *Analyzer) DoubtPhase(least float64) { a.places.raiseHalf(1-placeIn(2, a.next-1), least) }

// Stop forgets the grid.
func (a *Analyzer) Stop() { a.running, a.reading, a.counter = false, Reading{}, counter{} }

// Running reports whether there is a grid.
func (a *Analyzer) Running() bool { return a.running }

// Step takes the newest step, and analyses the cells that have ended.
func (a *Analyzer) Step(step *frontend.Step) {
	a.history.add(step)
	if !a.running {
		return
	}
	// The next cell can end before it starts only if the oscillator has run on over a gap in the input.
	if a.timeOf(a.next+1) < a.nextStart {
		a.Retrace()
	}
	for analysed := range cellsPerStep {
		end := max(a.timeOf(a.next+1), a.nextStart+shortestCell)
		if end+cellDelay > a.history.now() {
			if analysed > 0 || !a.reading.Ready {
				a.read()
			}
			return
		}
		outputs := a.model.Next(a.describer.describe(&a.history, a.nextStart, end))
		a.places.step(outputs)
		if a.next < a.knownUntil {
			a.places.impose(a.counter.beatsPerBar, a.next-a.counter.origin)
		}
		if end > a.levelKnown {
			a.levelHeld += end - a.nextStart
			outputs[levelAt+sameLevel] += float32(levelInertia / gain * min(a.levelHeld/levelSettles, 1))
			a.level.step(outputs)
			a.levelKnown = end
		}
		a.next, a.nextStart = a.next+1, end
	}
}

func (a *Analyzer) timeOf(cell int64) float64 {
	return a.history.now() + (float64(cell)/2-a.osc.Position())*a.osc.Period()
}

func (a *Analyzer) read() {
	half, level := placeIn(2, a.next-1), a.level.posterior
	onBeat, offBeat := a.places.half(half), a.places.half(1-half)
	a.reading = Reading{
		Ready: true, OffGrid: math.Log(a.places.offGrid() / (onBeat + offBeat)), OffBeat: math.Log(offBeat / onBeat),
		Double: math.Log(level[doubleLevel] / level[sameLevel]), Halve: math.Log(level[halfLevel] / level[sameLevel]),
	}
	if a.next > a.knownUntil {
		a.counter.update(a.places, a.next-1)
	}
}

// Reading returns the present posterior about the grid.
func (a *Analyzer) Reading() Reading { return a.reading }

// Count returns the present bar and phrase.
func (a *Analyzer) Count() Count {
	return Count{BeatsPerBar: a.counter.beatsPerBar, BarStart: float64(a.counter.origin) / 2, Phrased: a.counter.phrased}
}
