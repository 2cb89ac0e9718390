// Package salience runs the learned model: causal dilated convolutions that say, fifty times a second,
// what the sound is evidence for. training/model.py is its twin.
package salience

import (
	_ "embed"
	"sync"

	"github.com/entrain/entrain/tracker/internal/bars"
	"github.com/entrain/entrain/tracker/internal/network"
	"github.com/entrain/entrain/tracker/internal/resonance"
)

//go:embed weights.bin
var weights string

var trainedLayers = sync.OnceValue(func() []network.Layer { return network.Read(weights) })

// An Opinion is the model's output for one step.
type Opinion [128]float32

// Evidence returns what steers the resonance map.
func (o *Opinion) Evidence() *resonance.Evidence { return (*resonance.Evidence)(o[:]) }

// Beat returns the log odds that a beat sounded about 40 ms ago.
func (o *Opinion) Beat() float64 { return float64(o[resonance.EvidenceSize]) }

// Music returns the log odds that music is playing, with a pulse or without.
func (o *Opinion) Music() float64 { return float64(o[resonance.EvidenceSize+1]) }

// Pulse returns the log odds that music with a pulse is playing.
func (o *Opinion) Pulse() float64 { return float64(o[resonance.EvidenceSize+2]) }

// Places returns how much the last beat sounded like each place in a bar.
func (o *Opinion) Places() *bars.Scores { return (*bars.Scores)(o[resonance.EvidenceSize+3:]) }

// A Model listens to one stream.
type Model struct {
	front, narrow, head network.Stage
	blocks              []network.Stage
	wide, stream        []float32
	opinion             Opinion
}

// New returns a Model that has heard nothing.
func New() *Model { return newModel(trainedLayers()) }

func newModel(layers []network.Layer) *Model {
	stages := network.NewStages(layers)
	last := len(stages) - 1
	return &Model{
		front: stages[0], narrow: stages[1], blocks: stages[2:last], head: stages[last],
		wide: make([]float32, layers[0].Outputs()), stream: make([]float32, layers[1].Outputs()),
	}
}

// Next takes a vector of dsp.Features. The opinion is valid until the next call.
func (m *Model) Next(features []float32) *Opinion {
	clear(m.wide)
	clear(m.stream)
	clear(m.opinion[:])
	m.front.Add(m.wide, features)
	m.narrow.AddRectified(m.stream, m.wide)
	for i := range m.blocks {
		m.blocks[i].AddRectified(m.stream, m.stream)
	}
	m.head.AddRectified(m.opinion[:], m.stream)
	return &m.opinion
}
