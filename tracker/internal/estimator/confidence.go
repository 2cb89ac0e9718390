package estimator

import (
	"math"

	"github.com/entrain/entrain/tracker/internal/meter"
	"github.com/entrain/entrain/tracker/internal/network"
	"github.com/entrain/entrain/tracker/internal/resonance"
	"github.com/entrain/entrain/tracker/oscillator"
)

const rightWithin = 0.07 // seconds: a beat this near the true one is right

// confidence combines the map's belief in the next two beats with the meter stage's in the grid, the phase and the level.
// A fall from the usual log odds that the grid fits is the first sign of an edit. The coefficients are a logistic
// regression to how often such beats were right on held-out music.
func confidence(m *resonance.Map, osc *oscillator.Oscillator, grid meter.Reading, usualFit float64) float64 {
	next := (math.Ceil(osc.Position()) - osc.Position()) * osc.Period()
	belief := (m.Expects(next, rightWithin) + m.Expects(next+osc.Period(), rightWithin)) / 2
	// At twice the right tempo, every second beat is still right.
	trust := network.Logistic(-grid.OffGrid) * network.Logistic(-grid.OffBeat) * (1 - network.Logistic(grid.Halve)/2)
	return network.Logistic(mapSlope*logOdds(belief) + meterSlope*logOdds(trust) + fallSlope*max(usualFit+grid.OffGrid, 0) + confidenceBias)
}

func logOdds(p float64) float64 {
	const doubt = 1e-4
	return math.Log((p + doubt) / (1 - p + doubt))
}
