package dsp

import "math"

const (
	// StepRate is the number of feature vectors a second: one for every second frame.
	StepRate = FrameRate / 2
	// FeatureCount is the length of a feature vector.
	FeatureCount = 2*Bands + harmonyMeasures + 2
)

// Features describes the sound to a learned model: the bands' levels, the bands' rises, the change of
// harmony, and the change of loudness. None depends on the input's gain or sample rate. Their count
// and meaning belong to the model, and change with it.
type Features struct {
	flux    *Flux
	harmony *harmony
	vector  []float32
	halfway bool
	between float32 // the mean rise in the frame between two steps
}

// NewFeatures returns the Features of the input of flux.
func NewFeatures(flux *Flux) *Features {
	return &Features{flux: flux, harmony: newHarmony(flux), vector: make([]float32, 0, FeatureCount)}
}

// Next must follow every Flux.Next. It returns nil and a vector by turns, the vector being valid
// until the next call.
func (f *Features) Next() []float32 {
	f.harmony.feed()
	if f.halfway = !f.halfway; f.halfway {
		f.between = mean(f.flux.rises[:])
		return nil
	}
	vector := append(append(f.vector, f.flux.levels[:]...), f.flux.rises[:]...)
	vector = f.harmony.measure(vector)
	// The levels cannot tell a quiet passage from the music's end: both are near 0.
	const faintest, scale = 1e-3, 1. / 3
	quietness := -scale * math.Log(faintest+float64(f.flux.loudness/f.flux.follower.level))
	return append(vector, float32(quietness), f.between)
}

// Chroma returns the strength of each pitch class, from C, in the bass and above it, as of the last
// vector. Both are valid until the next.
func (f *Features) Chroma() (bass, treble []float32) {
	return f.harmony.chroma[0][:], f.harmony.chroma[1][:]
}
