package salience

import "github.com/entrain/entrain/tracker/internal/vec"

// A layer is the weights of a causal convolution, oldest tap first.
type layer struct {
	inputs   int
	dilation int // steps between taps
	biases   []float32
	taps     []vec.Matrix
}

// readLayers takes the file that training/model.py writes. For each layer it holds the inputs, outputs,
// taps and dilation as uint16, then the biases and weights as float16. The file is part of the program,
// and a test reads it, so a damaged one may panic.
func readLayers(file string) []layer {
	take := func(values int) (taken string) {
		taken, file = file[:2*values], file[2*values:]
		return taken
	}
	number := func() int {
		b := take(1)
		return int(b[0]) | int(b[1])<<8
	}
	var layers []layer
	for file != "" {
		inputs, outputs, taps, dilation := number(), number(), number(), number()
		l := layer{inputs: inputs, dilation: dilation, biases: vec.Widen(take(outputs))}
		for range taps {
			l.taps = append(l.taps, vec.NewMatrix(take(inputs*outputs), outputs))
		}
		layers = append(layers, l)
	}
	return layers
}

// A stage is a layer at work on one stream.
type stage struct {
	*layer
	inputs [][]vec.Entry // a ring of the steps that the taps reach
	newest int
}

func newStage(l *layer) stage {
	s := stage{layer: l, inputs: make([][]vec.Entry, (len(l.taps)-1)*l.dilation+1)}
	room := make([]vec.Entry, len(s.inputs)*l.inputs)
	for i := range s.inputs {
		s.inputs[i] = room[i*l.inputs:][:0:l.inputs]
	}
	return s
}

// add takes the values of x that keep selects as the newest input, and adds the layer's output to dst,
// which may be x.
func (s *stage) add(dst, x []float32, keep func([]vec.Entry, []float32) []vec.Entry) {
	s.newest = s.after(s.newest, 1)
	s.inputs[s.newest] = keep(s.inputs[s.newest], x)
	dst = dst[:len(s.biases)]
	for i, bias := range s.biases {
		dst[i] += bias
	}
	at := s.after(s.newest, 1)
	for tap := range s.taps {
		s.taps[tap].AddProduct(dst, s.inputs[at])
		at = s.after(at, s.dilation)
	}
}

func (s *stage) after(at, steps int) int {
	if at += steps; at >= len(s.inputs) {
		at -= len(s.inputs)
	}
	return at
}
