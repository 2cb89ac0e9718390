package tracker

// rangeHysteresis keeps a tempo at the very edge of the range from flipping between levels.
const rangeHysteresis = 1.03

// A bpmRange chooses the metrical level at which the oscillator's beats are sent.
type bpmRange struct {
	shortest, longest float64 // periods, in seconds
	stride            float64
}

func newBPMRange(cfg Config) bpmRange {
	return bpmRange{shortest: 60 / cfg.MaxBPM, longest: 60 / cfg.MinBPM, stride: 1}
}

// strideFor returns the power of two that brings a period into the range, or nearest to it. It keeps
// its last answer for as long as that serves.
func (r *bpmRange) strideFor(period float64) float64 {
	outside := func(stride float64) float64 {
		return max(r.shortest/(period*stride), period*stride/r.longest, 1)
	}
	if outside(1) == 1 {
		r.stride = 1
		return 1
	}
	for _, stride := range [...]float64{1, 0.5, 2, 0.25, 4, 0.125, 8} {
		if outside(stride)*rangeHysteresis < outside(r.stride) {
			r.stride = stride
		}
	}
	return r.stride
}
