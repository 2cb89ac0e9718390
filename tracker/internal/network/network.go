// Package network runs the causal dilated convolutions that the learned models are made of, one step
// at a time.
//
// The weights are rounded to 8 bits as they are read, and each step's inputs to 16. Both scales come from
// the values themselves, so any weights will do. An output is within about 1% of the outputs' spread.
package network

import (
	"math"

	"github.com/entrain/entrain/tracker/internal/vec"
)

// Logistic turns log odds, in which the models give their outputs, into a probability.
func Logistic(odds float64) float64 { return 1 / (1 + math.Exp(-odds)) }

// A Layer is the weights of a causal convolution. It is never written, so streams can share it.
type Layer struct {
	inputs, outputs int
	dilation        int          // steps between taps
	biases          []float32    // padded to whole stripes
	taps            []vec.Matrix // oldest first

	// following is the matrix that is used after this layer's. Much the same channels are active in
	// neighbouring residual blocks, so its rows are worth fetching ahead.
	following *vec.Matrix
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
		l := Layer{inputs: inputs, outputs: outputs, dilation: dilation, biases: make([]float32, vec.WholeStripes(outputs))}
		copy(l.biases, vec.Widen(take(outputs)))
		for range taps {
			l.taps = append(l.taps, vec.NewMatrix(take(inputs*outputs), outputs))
		}
		layers = append(layers, l)
	}
	for i := range layers {
		taps := layers[min(i+1, len(layers)-1)].taps
		layers[i].following = &taps[len(taps)-1]
	}
	return layers
}

// Inputs returns the number of values that the layer takes at each step.
func (l *Layer) Inputs() int { return l.inputs }

// Outputs returns the number of values that the layer gives at each step.
func (l *Layer) Outputs() int { return l.outputs }
