package tracker

import (
	"github.com/entrain/entrain/dsp"
	"github.com/entrain/entrain/tracker/internal/salience"
)

const stepSeconds = 1.0 / dsp.StepRate

const (
	oddsLimit    = 4.0 // on the model's log odds, so that no one moment decides
	musicSeconds = 0.8 // over which they are smoothed
	pulseSeconds = 0.4
	startAbove   = 1.0  // smoothed log odds of a pulse
	stopBelow    = -1.5 // of music
	coastBelow   = -1.0 // of a pulse
	resumeAbove  = 0.0

	sureWeight   = 0.75 // of the map, to start at once
	patience     = 4.0  // seconds of music after which any weight will do
	longestCoast = 45.0 // seconds: longer than a breakdown, and then it was a drone
)

// A gate decides when to speak.
type gate struct {
	bias         float64 // on the model's log odds
	state        State
	music, pulse float64 // smoothed log odds
	waited       float64 // seconds for which a pulse has been heard, while searching
	coasted      float64 // seconds
}

// hear takes the model's opinion, the share of the map's weight that supports the oscillator, and
// whether the onsets that kept it in step have ceased.
func (g *gate) hear(opinion *salience.Opinion, support float64, abandoned, silent bool) State {
	limit := func(odds float64) float64 { return min(max(odds+g.bias, -oddsLimit), oddsLimit) }
	g.music += stepSeconds / musicSeconds * (limit(opinion.Music()) - g.music)
	g.pulse += stepSeconds / pulseSeconds * (limit(opinion.Pulse()) - g.pulse)

	switch {
	case silent:
		*g = gate{bias: g.bias, state: Silent, music: stopBelow}
	case g.music < stopBelow:
		g.state, g.waited = Silent, 0
	case g.state == Silent:
		if g.music > 0 {
			g.state = Searching
		}
	case g.state == Searching:
		if g.pulse > 0 {
			g.waited += stepSeconds
		}
		if min(g.pulse, g.music) > startAbove && support > sureWeight*min(1, 2*(1-g.waited/patience)) {
			g.state = Locked
		}
	case g.state == Locked:
		if g.pulse < coastBelow || abandoned {
			g.state, g.coasted = Coasting, 0
		}
	case g.pulse > resumeAbove && !abandoned:
		g.state = Locked
	default:
		if g.coasted += stepSeconds; g.coasted > longestCoast {
			g.state, g.waited = Searching, 0
		}
	}
	return g.state
}
