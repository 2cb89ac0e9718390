package network

// A Residual is a whole model at work on one stream: two layers that narrow the input, residual blocks,
// and a layer of outputs. training/network.py is its twin. No method allocates.
type Residual struct {
	stages                []Stage
	wide, stream, outputs []float32
}

// NewResidual returns a model that has heard nothing.
func NewResidual(layers []Layer) *Residual {
	return &Residual{
		stages: NewStages(layers), wide: make([]float32, layers[0].Outputs()), stream: make([]float32, layers[1].Outputs()),
		outputs: make([]float32, layers[len(layers)-1].Outputs()),
	}
}

// Next takes the newest input. The outputs are valid until the next call.
func (r *Residual) Next(input []float32) []float32 {
	clear(r.wide)
	clear(r.stream)
	clear(r.outputs)
	last := len(r.stages) - 1
	r.stages[0].Add(r.wide, input)
	r.stages[1].AddRectified(r.stream, r.wide)
	for i := 2; i < last; i++ {
		r.stages[i].AddRectified(r.stream, r.stream)
	}
	r.stages[last].AddRectified(r.outputs, r.stream)
	return r.outputs
}

// Reset forgets all earlier inputs.
func (r *Residual) Reset() {
	for i := range r.stages {
		r.stages[i].Reset()
	}
}
