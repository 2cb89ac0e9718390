// Package salience runs the frame model: causal dilated convolutions that say, fifty times a second,
// what the sound is evidence for. training/model.py is its twin.
package salience

import (
	_ "embed"
	"sync"

	"github.com/entrain/entrain/tracker/internal/network"
	"github.com/entrain/entrain/tracker/internal/resonance"
)

//go:embed weights.bin
var weights string

var trainedLayers = sync.OnceValue(func() []network.Layer { return network.Read(weights) })

// TempoClasses is the number of equal parts into which Tempi cuts the resonance map's range.
const TempoClasses = 14

const phaseAt, tempiAt = 128, 130

// Activations are the model's output for one step.
type Activations [tempiAt + TempoClasses]float32

// Evidence returns what steers the resonance map.
func (a *Activations) Evidence() *resonance.Evidence { return (*resonance.Evidence)(a[:]) }

// Beat returns the log odds that a beat sounded about 40 ms ago.
func (a *Activations) Beat() float64 { return float64(a[resonance.EvidenceSize]) }

// Music returns the log odds that music is playing, with a pulse or without.
func (a *Activations) Music() float64 { return float64(a[resonance.EvidenceSize+1]) }

// Pulse returns the log odds that music with a pulse is playing.
func (a *Activations) Pulse() float64 { return float64(a[resonance.EvidenceSize+2]) }

// Places returns the log odds, up to a constant, that the last beat had each place: first in a bar of
// four, then in a bar of three.
func (a *Activations) Places() []float32 { return a[resonance.EvidenceSize+3:][:4+3] }

// Phase returns the expected cosine and sine of the beat's phase.
func (a *Activations) Phase() []float32 { return a[phaseAt:tempiAt] }

// Tempi returns the log odds, up to a constant, of each class of tempo, from the slowest.
func (a *Activations) Tempi() []float32 { return a[tempiAt:] }

// A Model listens to one stream.
type Model struct {
	equaliser equaliser
	network   *network.Residual
}

// New returns a Model that has heard nothing.
func New() *Model { return &Model{network: network.NewResidual(trainedLayers())} }

// Next takes a vector of dsp.Features. The activations are valid until the next call.
func (m *Model) Next(features []float32) *Activations {
	return (*Activations)(m.network.Next(m.equaliser.next(features)))
}
