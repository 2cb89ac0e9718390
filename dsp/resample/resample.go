// Package resample changes the sample rate of audio with a Hann-windowed sinc filter, and moves nothing in time.
package resample

import (
	"math"

	"gonum.org/v1/gonum/blas/blas32"
)

const (
	zeroCrossings = 16 // of the sinc, on each side
	// phases is how many places between two input frames have a kernel of their own. The nearest
	// serves, which errs about 60 dB down.
	phases = 1024
)

// A Resampler converts one stream of interleaved samples.
type Resampler struct {
	from, to, channels int
	reach              int // input frames on each side of an output frame
	kernels            [phases + 1][]float32
	held               []float32 // input, from reach-1 frames before the next output frame
	phase              int       // how far that frame lies past an input frame, in units of 1/to frames
}

// New returns a resampler between two rates.
func New(from, to, channels int) *Resampler {
	cutoff := min(1, float64(to)/float64(from)) // of the input's Nyquist frequency
	r := &Resampler{from: from, to: to, channels: channels, reach: int(math.Ceil(zeroCrossings / cutoff))}
	r.held = make([]float32, (r.reach-1)*channels)
	for phase := range r.kernels {
		r.kernels[phase] = make([]float32, 2*r.reach)
		for i := range r.kernels[phase] {
			x := math.Pi * cutoff * (float64(i-r.reach+1) - float64(phase)/phases)
			if taper := math.Cos(x / (2 * zeroCrossings)); x == 0 {
				r.kernels[phase][i] = float32(cutoff)
			} else if taper > 0 {
				r.kernels[phase][i] = float32(cutoff * math.Sin(x) / x * taper * taper)
			}
		}
	}
	return r
}

// Process appends to dst the output that the next samples complete.
func (r *Resampler) Process(dst, samples []float32) []float32 {
	r.held = append(r.held, samples...)
	blas, at := blas32.Implementation(), 0
	for at+2*r.reach*r.channels <= len(r.held) {
		kernel := r.kernels[(r.phase*phases+r.to/2)/r.to]
		for channel := range r.channels {
			dst = append(dst, blas.Sdot(len(kernel), r.held[at+channel:], r.channels, kernel, 1))
		}
		r.phase += r.from
		at, r.phase = at+r.phase/r.to*r.channels, r.phase%r.to
	}
	r.held = append(r.held[:0], r.held[at:]...)
	return dst
}

// Flush appends the last of the output, once the input has ended.
func (r *Resampler) Flush(dst []float32) []float32 {
	return r.Process(dst, make([]float32, r.reach*r.channels))
}
