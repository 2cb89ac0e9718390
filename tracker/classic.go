package tracker

import (
	"math"

	"github.com/entrain/entrain/tracker/oscillator"
)

const (
	firstBarSeconds = 4.0
	firstBarOnsets  = 128 // more than the densest music has in that time
	classicWindow   = 0.2 // cycles either side of the beat; off-beat onsets would only blur the focus
	pulseLostAfter  = 4.0 // seconds without an onset in the window, after which the beat is sought anew
	agreementRate   = 0.1
)

// classicRates are gentler than the reference values, which chase every syncopation.
var classicRates = oscillator.Rates{Phase: 0.7, Period: 0.1, Focus: 0.1}

// A classicGuide seats the oscillator from the first bar, and leaves it to the onsets after that.
type classicGuide struct {
	shortest, longest float64 // periods, in seconds
	given             float64 // the first period, or 0
	firstBar          []oscillator.Onset
	seated            bool
	lastInWindow      float64 // seconds
	agreement         float64 // of recent onsets with the beat, −1 to 1
	now               float64
}

func newClassicGuide(cfg Config) *classicGuide {
	g := &classicGuide{shortest: 60 / cfg.MaxBPM, longest: 60 / cfg.MinBPM, firstBar: make([]oscillator.Onset, 0, firstBarOnsets)}
	if cfg.StartBPM > 0 {
		g.given = 60 / cfg.StartBPM
	}
	return g
}

func (g *classicGuide) hear(f frame, osc *oscillator.Oscillator) verdict {
	g.now = f.now
	if f.silent || g.seated && f.now-g.lastInWindow > pulseLostAfter {
		g.seated, g.firstBar = false, g.firstBar[:0]
	}
	switch {
	case f.silent:
		return verdict{state: Silent}
	case !g.seated && !f.held:
		if !g.seat(f, osc) {
			return verdict{state: Searching}
		}
	case f.onset.Strength > 0:
		g.entrain(f, osc)
	}
	return verdict{state: Locked, confidence: max(0, g.agreement)}
}

// seat gathers the first bar, and reports whether the oscillator now runs at its tempo.
func (g *classicGuide) seat(f frame, osc *oscillator.Oscillator) bool {
	if f.onset.Strength > 0 && len(g.firstBar) < firstBarOnsets {
		g.firstBar = append(g.firstBar, f.onset)
	}
	period, wait := g.given, 2*g.given
	if period == 0 {
		wait = firstBarSeconds
	}
	if len(g.firstBar) == 0 || f.now-g.firstBar[0].T < wait {
		return false
	}
	if period == 0 {
		period = oscillator.FirstPeriod(g.firstBar, g.shortest, g.longest)
	}
	if period == 0 {
		g.firstBar = g.firstBar[:0]
		return false
	}
	phase := (f.now - oscillator.FirstBeat(g.firstBar, period)) / period
	osc.Seat(oscillator.Wrap(phase-osc.Position()), period)
	g.follow(osc)
	return true
}

func (g *classicGuide) entrain(f frame, osc *oscillator.Oscillator) {
	phase := phaseOf(f.onset, f.now, osc)
	g.agreement += agreementRate * f.onset.Strength * (math.Cos(2*math.Pi*phase) - g.agreement)
	if math.Abs(phase) > classicWindow {
		return
	}
	g.lastInWindow = f.now
	if osc.Rates = classicRates; f.held {
		osc.Rates.Period = 0
	}
	osc.Entrain(phase, f.onset.Strength)
	if !f.held {
		osc.Seat(0, min(max(osc.Period(), g.shortest), g.longest))
	}
}

func (g *classicGuide) follow(*oscillator.Oscillator) {
	g.seated, g.lastInWindow, g.agreement = true, g.now, 0.5
}
