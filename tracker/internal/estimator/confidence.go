package estimator

import (
	"math"

	"github.com/entrain/entrain/tracker/internal/resonance"
	"github.com/entrain/entrain/tracker/oscillator"
)

const rightWithin = 0.07 // seconds: a beat this near the true one is right

// A calibration is a logistic curve from the map's log odds for a beat to how often such beats were
// right, on music that was held out of training.
type calibration struct{ slope, bias float64 }

var (
	looseCalibration = calibration{slope: 0.53, bias: -0.5}
	// A steady grid is mostly right even where the map has lost it.
	steadyCalibration = calibration{slope: 0.27, bias: 2}
)

// confidence is the map's belief in the next two beats, calibrated.
func confidence(m *resonance.Map, osc *oscillator.Oscillator, steady bool) float64 {
	curve := looseCalibration
	if steady {
		curve = steadyCalibration
	}
	next := (math.Ceil(osc.Position()) - osc.Position()) * osc.Period()
	belief := (m.Expects(next, rightWithin) + m.Expects(next+osc.Period(), rightWithin)) / 2
	const doubt = 1e-3
	return logistic(curve.slope*math.Log((belief+doubt)/(1-belief+doubt)) + curve.bias)
}
