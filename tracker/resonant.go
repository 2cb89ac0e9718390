package tracker

import (
	"math"

	"github.com/entrain/entrain/dsp"
	"github.com/entrain/entrain/tracker/internal/bars"
	"github.com/entrain/entrain/tracker/internal/resonance"
	"github.com/entrain/entrain/tracker/internal/salience"
	"github.com/entrain/entrain/tracker/oscillator"
)

const (
	readEvery   = 3 // steps between readings of the map
	readSeconds = readEvery * stepSeconds

	// extraSlip loosens the map's phase. The model has learned to trust it as far as its training
	// music allows, which is further than other music does.
	extraSlip = 1.5

	// At each reading, these shares of the map's weight are put back on a beat that it cannot hear.
	coastReminder, clickReminder = 0.02, 0.5
	// coastLeave is the weight that another beat needs to end the coasting.
	coastLeave = 0.5

	// The model is asked for a beat's place between these phases, when it is plain which beat is meant.
	placeFrom, placeUntil = 0.2, 0.7
)

// A resonantGuide seats the oscillator from the resonance map, which the learned salience feeds.
type resonantGuide struct {
	features *dsp.Features
	model    *salience.Model
	belief   *resonance.Map
	leaning  leaning

	gate    gate
	seating seating
	pacer   pacer
	counter bars.Counter

	metronome metronome
	clicking  bool // it leads the oscillator

	steps    int
	salience [2]float64 // log odds of a beat, at the last two steps
	support  float64    // the share of the map's weight that is behind the oscillator
	verdict  verdict
}

func newResonantGuide(cfg Config, flux *dsp.Flux) *resonantGuide {
	g := &resonantGuide{features: dsp.NewFeatures(flux), model: salience.New(), belief: resonance.New()}
	g.belief.Drift, g.belief.Slip = cfg.Agility, extraSlip
	g.gate.bias, g.seating = cfg.Sensitivity, newSeating(cfg.Agility)
	g.leaning = newLeaning(cfg, g.belief)
	return g
}

func (g *resonantGuide) hear(f frame, osc *oscillator.Oscillator) verdict {
	g.verdict.reseated = false
	if features := g.features.Next(); features != nil {
		g.step(g.model.Next(features), f, osc)
	}
	if g.followClicks(f, osc); g.clicking {
		v := g.verdict
		v.state, v.confidence = Locked, clickConfidence
		return v
	}
	if f.onset.Strength > 0 {
		g.entrain(f, osc)
	}
	return g.verdict
}

// followClicks lets a metronome lead the oscillator. Unless it is unmistakable, it does so only from when
// the model has found no music in it until the model finds a beat of its own.
func (g *resonantGuide) followClicks(f frame, osc *oscillator.Oscillator) {
	g.metronome.hear(f)
	was := g.clicking
	g.clicking = g.metronome.ticking(f.now) && !f.held &&
		(g.gate.state == Silent || was && g.gate.state == Searching || g.metronome.unmistakable() && !g.seating.chosen)
	switch {
	case g.clicking && !was:
		g.jump(osc, g.metronome.pulse(f.now))
	case g.clicking && f.onset.Strength > 0:
		g.pacer.entrain(osc, phaseOf(f.onset, f.now, osc), 1, false)
	}
}

// entrain weights an onset by its salience. While coasting, a pad's ripples must not add up to a drift.
func (g *resonantGuide) entrain(f frame, osc *oscillator.Oscillator) {
	if weight := logistic(max(g.salience[0], g.salience[1])); weight > clearOnset || g.gate.state != Coasting && !g.pacer.lapsed(osc) {
		g.pacer.entrain(osc, phaseOf(f.onset, f.now, osc), weight, f.held)
	}
}

func (g *resonantGuide) step(opinion *salience.Opinion, f frame, osc *oscillator.Oscillator) {
	g.belief.Step(opinion.Evidence())
	g.salience = [2]float64{g.salience[1], opinion.Beat()}
	if g.steps++; g.steps == readEvery {
		g.steps = 0
		g.read(f.held, osc)
	}
	g.pacer.unheard += stepSeconds
	g.verdict.state = g.gate.hear(opinion, g.support, g.pacer.abandoned(osc), f.silent)
	g.leaning.pass(g.verdict.state)
	g.count(opinion.Places(), osc)
}

// read moves the oscillator to where the map says it should be.
func (g *resonantGuide) read(held bool, osc *oscillator.Oscillator) {
	switch {
	case held:
		g.support = g.belief.Near(pulseOf(osc)).Weight
	case g.clicking:
		g.belief.Seat(pulseOf(osc), clickReminder)
	case g.gate.state == Coasting:
		// Left alone the map would blur, and forget the beat that the music will come back to.
		g.belief.Seat(pulseOf(osc), coastReminder)
		if seat := g.seating.choose(g.belief, osc, false); seat.jump && seat.Weight > coastLeave && g.gate.pulse > resumeAbove {
			g.jump(osc, seat.Pulse)
		}
	default:
		seat := g.seating.choose(g.belief, osc, !g.gate.state.Beating())
		if g.support = seat.Weight; seat.jump {
			g.jump(osc, seat.Pulse)
		} else {
			g.pacer.pull(osc, seat.Pulse)
		}
		g.seating.chosen = g.seating.chosen || g.leaning.atHint(osc.Period())
	}
	g.verdict.confidence = confidence(g.belief, osc)
}

func (g *resonantGuide) jump(osc *oscillator.Oscillator, to resonance.Pulse) {
	cycles := oscillator.Wrap(to.Phase - osc.Position())
	if math.Abs(math.Log2(to.Period/osc.Period())) > sameMusic || math.Abs(cycles) > 0.25 {
		g.counter = bars.Counter{}
	}
	osc.Seat(cycles, to.Period)
	g.pacer.restart(osc)
	g.verdict.reseated = true
}

func (g *resonantGuide) count(places *bars.Scores, osc *oscillator.Oscillator) {
	beat := math.Floor(osc.Position())
	switch phase := osc.Position() - beat; {
	case g.gate.state == Silent:
		g.counter = bars.Counter{}
	case phase > placeUntil:
		g.counter.Conclude()
	case phase > placeFrom && g.gate.state != Coasting:
		const everyMeter = 12
		g.counter.Hear(int(math.Mod(beat, everyMeter)), places)
	}
	count := g.counter.Count()
	g.verdict.meter, g.verdict.barStart = count.Meter, float64(count.Start)
}

func (g *resonantGuide) follow(osc *oscillator.Oscillator) {
	g.belief.Seat(pulseOf(osc), 0.999)
	g.leaning.hint(osc.Period())
	g.pacer.restart(osc)
	g.seating.chosen = true
	g.gate.state = Locked
}

func pulseOf(osc *oscillator.Oscillator) resonance.Pulse {
	return resonance.Pulse{Period: osc.Period(), Phase: osc.Phase()}
}

func logistic(odds float64) float64 { return 1 / (1 + math.Exp(-odds)) }
