// Package frontend analyses each hop of sound before anything is known of the beat: the spectral flux,
// its onsets, silence, and the frame model's activations.
package frontend

import (
	"github.com/entrain/entrain/dsp"
	"github.com/entrain/entrain/tracker/internal/salience"
	"github.com/entrain/entrain/tracker/oscillator"
)

// A Frame is the analysis of one hop.
type Frame struct {
	Time       float64          // seconds of input at its end
	Onset      oscillator.Onset // the one just confirmed; its strength is 0 if there is none
	Silence    float64          // seconds for which there has been nothing to hear but hum
	Mute       bool             // this frame is mute or only hum, and not merely far quieter than before
	Magnitudes []float32        // of the bands, valid until the next frame
	Step       *Step            // on every second frame, unless the frame model is off
}

// A Step is the frame model's input and output. It is valid until the next frame.
type Step struct {
	Features     []float32
	Bass, Treble []float32 // chroma
	Activations  *salience.Activations
	FluxDelay    float64 // seconds from an attack to its peak in the features' rises
}

// Quietness returns how far the sound is below its running level: 1 is 26 dB.
func (s *Step) Quietness() float32 { return s.Features[dsp.FeatureCount-2] }

// An Analyzer makes the frames of one stream.
type Analyzer struct {
	onsets   *onsetDetector
	silence  silenceDetector
	hum      humDetector
	features *dsp.Features
	model    *salience.Model
	step     Step
}

// New returns an Analyzer that finds onsets in the named novelty curve.
func New(rate int, noveltyName string, withModel bool) (*Analyzer, error) {
	onsets, err := newOnsetDetector(rate, noveltyName)
	if err != nil {
		return nil, err
	}
	a := &Analyzer{onsets: onsets, silence: newSilenceDetector(), hum: newHumDetector(rate)}
	if withModel {
		a.features, a.model = dsp.NewFeatures(onsets.flux), salience.New()
		a.step.FluxDelay = onsets.flux.Delay()
	}
	return a, nil
}

// Next takes the mono samples of the hop that ends at now, as dsp.HopEnd cuts them.
func (a *Analyzer) Next(hop []float32, now float64) Frame {
	f := Frame{Time: now, Onset: a.onsets.next(hop, now)}
	f.Magnitudes = a.Flux().Magnitudes()
	loudness := a.Flux().Loudness()
	if a.hum.hear(hop) {
		loudness = 0
	}
	f.Mute = loudness <= muteLoudness
	if f.Silence = a.silence.next(loudness); f.Silence > forgetOnsetsAfter {
		a.onsets.forget()
	}
	if a.model == nil {
		return f
	}
	if features := a.features.Next(); features != nil {
		a.step.Features, a.step.Activations = features, a.model.Next(features)
		a.step.Bass, a.step.Treble = a.features.Chroma()
		f.Step = &a.step
	}
	return f
}

// Flux returns the spectral flux, which Next keeps up to date.
func (a *Analyzer) Flux() *dsp.Flux { return a.onsets.flux }

// Novelty returns the newest value of the novelty curve.
func (a *Analyzer) Novelty() float64 { return a.onsets.recent[len(a.onsets.recent)-1] }
