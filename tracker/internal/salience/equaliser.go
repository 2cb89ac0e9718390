package salience

import "github.com/entrain/entrain/dsp"

// As in training/model.py.
const usualLevel, usualRise, meanRate = 2, 0.18, 0.02

// An equaliser sets each band's level and rise against their means over the last second. That takes out most of
// a room's colour, and restores some of the attacks that its reverberation has flattened.
type equaliser struct {
	levels, rises [dsp.Bands]float32 // the means, less the usual values
	inputs        [dsp.FeatureCount]float32
}

func (e *equaliser) next(features []float32) []float32 {
	copy(e.inputs[:], features)
	for band := range dsp.Bands {
		level, rise := e.inputs[band]-usualLevel, e.inputs[dsp.Bands+band]
		// The conversions stop the compiler from fusing, which would round differently on arm64.
		e.levels[band] += float32(meanRate * (level - e.levels[band]))
		e.rises[band] += float32(meanRate * (rise - usualRise - e.rises[band]))
		e.inputs[band] = usualLevel + float32(1.6*(level-float32(0.8*e.levels[band])))
		e.inputs[dsp.Bands+band] = rise * (2 * usualRise) / (2*usualRise + e.rises[band])
	}
	return e.inputs[:]
}
