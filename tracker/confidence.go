package tracker

import (
	"math"

	"github.com/entrain/entrain/tracker/internal/resonance"
	"github.com/entrain/entrain/tracker/oscillator"
)

const (
	rightWithin     = 0.07 // seconds: a beat this near the true one is right
	clickConfidence = 0.99

	// A logistic regression of whether a beat was right on the map's log odds for it, over training
	// clips that were held out of the model.
	confidenceSlope, confidenceBias = 0.53, -0.5
)

// confidence is the map's belief in the next two beats, bent to match how often such beats are right.
func confidence(m *resonance.Map, osc *oscillator.Oscillator) float64 {
	next := (math.Ceil(osc.Position()) - osc.Position()) * osc.Period()
	belief := (m.Expects(next, rightWithin) + m.Expects(next+osc.Period(), rightWithin)) / 2
	const doubt = 1e-3
	return logistic(confidenceSlope*math.Log((belief+doubt)/(1-belief+doubt)) + confidenceBias)
}
