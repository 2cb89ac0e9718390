package network

import (
	"math"

	"github.com/entrain/entrain/tracker/internal/vec"
)

// A Stage is a layer at work on one stream. No method allocates.
//
// It keeps no past inputs. Each input goes through all the taps at once, and what the older taps make
// of it waits in partial sums until its step comes: the transposed form of a filter.
type Stage struct {
	*Layer
	input  vec.Sparse
	padded []float32 // the input, where it is not whole vectors
	output []float32

	partial []float32 // for each step of one dilation, a sum for every tap but the newest
	next    int       // where this step's are
}

// NewStages returns a Stage for each layer. All their earlier inputs are zero.
func NewStages(layers []Layer) []Stage {
	stages := make([]Stage, len(layers))
	for i := range layers {
		l, s := &layers[i], &stages[i]
		*s = Stage{
			Layer: l, input: vec.NewSparse(vec.WholeVectors(l.inputs)), output: make([]float32, len(l.biases)),
			partial: make([]float32, l.dilation*(len(l.taps)-1)*len(l.biases)),
		}
		if l.inputs%vec.Lanes != 0 {
			s.padded = make([]float32, vec.WholeVectors(l.inputs))
		}
		s.Reset()
	}
	return stages
}

// Reset makes all earlier inputs zero.
func (s *Stage) Reset() {
	for rest := s.partial; len(rest) > 0; {
		rest = rest[copy(rest, s.biases):]
	}
}

// Add takes x as the newest input, and adds the layer's output to dst, which may be x.
func (s *Stage) Add(dst, x []float32) { s.add(dst, x, -math.MaxFloat32) }

// AddRectified is Add with the negative values of x taken as zero.
func (s *Stage) AddRectified(dst, x []float32) { s.add(dst, x, 0) }

func (s *Stage) add(dst, x []float32, floor float32) {
	if x = x[:s.inputs]; s.padded != nil {
		copy(s.padded, x)
		x = s.padded
	}
	s.input.Set(x, floor)

	// From the newest tap to the oldest, each takes over the sum that the one before it began.
	sum := s.output
	for tap := len(s.taps) - 1; tap > 0; tap-- {
		begun := s.partial[s.next:][:len(sum)]
		s.taps[tap].Product(sum, begun, &s.input, &s.taps[tap-1])
		sum, s.next = begun, s.next+len(sum)
	}
	s.taps[0].Product(sum, s.biases, &s.input, s.following)
	if s.next == len(s.partial) {
		s.next = 0
	}
	vec.Add(dst[:s.outputs], s.output)
}
