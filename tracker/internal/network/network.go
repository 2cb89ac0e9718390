// Package network runs the causal dilated convolutions that the learned models are made of, one step
// at a time.
package network

import "github.com/entrain/entrain/tracker/internal/vec"

// A Layer is the weights of a causal convolution. It is never written, so streams can share it.
type Layer struct {
	inputs   int
	dilation int // steps between taps
	biases   []float32
	taps     []vec.Matrix // oldest first
}

// Read takes a file that the trainer writes. For each layer it holds the inputs, outputs, taps and
// dilation as uint16, then the biases and the weights, by tap, input and output, as float16. The outputs
// are a multiple of 16. The file is part of the program, and a test reads it, so a damaged one may panic.
func Read(file string) []Layer {
	take := func(values int) (taken string) {
		taken, file = file[:2*values], file[2*values:]
		return taken
	}
	number := func() int {
		b := take(1)
		return int(b[0]) | int(b[1])<<8
	}
	var layers []Layer
	for file != "" {
		inputs, outputs, taps, dilation := number(), number(), number(), number()
		l := Layer{inputs: inputs, dilation: dilation, biases: vec.Widen(take(outputs))}
		for range taps {
			l.taps = append(l.taps, vec.NewMatrix(take(inputs*outputs), outputs))
		}
		layers = append(layers, l)
	}
	return layers
}

// Inputs returns the number of values that the layer takes at each step.
func (l *Layer) Inputs() int { return l.inputs }

// Outputs returns the number of values that the layer gives at each step.
func (l *Layer) Outputs() int { return len(l.biases) }

// A Stage is a layer at work on one stream. No method allocates.
type Stage struct {
	*Layer
	history [][]vec.Entry // a ring of the steps that the taps reach
	newest  int
}

// NewStages returns a Stage for each layer. All their earlier inputs are zero.
func NewStages(layers []Layer) []Stage {
	stages := make([]Stage, len(layers))
	for n := range layers {
		l := &layers[n]
		history := make([][]vec.Entry, (len(l.taps)-1)*l.dilation+1)
		room := make([]vec.Entry, len(history)*l.inputs)
		for i := range history {
			history[i] = room[i*l.inputs:][:0:l.inputs]
		}
		stages[n] = Stage{Layer: l, history: history}
	}
	return stages
}

// Reset makes all earlier inputs zero.
func (s *Stage) Reset() {
	for i := range s.history {
		s.history[i] = s.history[i][:0]
	}
}

// Add takes x as the newest input, and adds the layer's output to dst, which may be x.
func (s *Stage) Add(dst, x []float32) { s.add(dst, x, vec.Nonzeros) }

// AddRectified is Add with the negative values of x taken as zero.
func (s *Stage) AddRectified(dst, x []float32) { s.add(dst, x, vec.Positives) }

func (s *Stage) add(dst, x []float32, keep func([]vec.Entry, []float32) []vec.Entry) {
	s.newest = s.after(s.newest, 1)
	s.history[s.newest] = keep(s.history[s.newest], x[:s.inputs])
	dst = dst[:len(s.biases)]
	for i, bias := range s.biases {
		dst[i] += bias
	}
	at := s.after(s.newest, 1)
	for tap := range s.taps {
		s.taps[tap].AddProduct(dst, s.history[at])
		at = s.after(at, s.dilation)
	}
}

func (s *Stage) after(at, steps int) int {
	if at += steps; at >= len(s.history) {
		at -= len(s.history)
	}
	return at
}
