package frontend

import (
	"github.com/entrain/entrain/dsp"
	"github.com/entrain/entrain/dsp/novelty"
	"github.com/entrain/entrain/tracker/oscillator"
)

// An onset's strength is measured against those of the last seconds, but not across a silence.
const (
	strongestDecay    = 1 - 1.0/(3*dsp.FrameRate)
	forgetOnsetsAfter = 1.3 // seconds of silence
)

// An onsetDetector picks the peaks of a novelty curve, to a fraction of a frame.
type onsetDetector struct {
	flux      *dsp.Flux
	curve     novelty.Curve // the flux itself, unless another is asked for
	picker    novelty.Picker
	recent    []float64 // of the curve, newest last: the picked frame is the second
	strongest float64
}

func newOnsetDetector(rate int, noveltyName string) (*onsetDetector, error) {
	curve, err := novelty.New(noveltyName, rate)
	if err != nil {
		return nil, err
	}
	picker, err := novelty.NewPicker("threshold", noveltyName)
	if err != nil {
		return nil, err
	}
	flux, isFlux := curve.(*dsp.Flux)
	if !isFlux {
		flux = dsp.NewFlux(rate)
	}
	return &onsetDetector{flux: flux, curve: curve, picker: picker, recent: make([]float64, picker.Lag()+2)}, nil
}

func (d *onsetDetector) next(hop []float32, now float64) oscillator.Onset {
	value := d.curve.Next(hop)
	if d.curve != novelty.Curve(d.flux) {
		d.flux.Next(hop)
	}
	d.recent[copy(d.recent, d.recent[1:])] = value
	d.strongest *= strongestDecay
	if !d.picker.Next(value) {
		return oscillator.Onset{}
	}
	before, peak, after := d.recent[0], d.recent[1], d.recent[2]
	framesAgo := float64(d.picker.Lag()) - vertex(before, peak, after)
	d.strongest = max(d.strongest, peak)
	return oscillator.Onset{T: max(0, now-framesAgo/dsp.FrameRate-d.curve.Delay()), Strength: peak / d.strongest}
}

func (d *onsetDetector) forget() { d.strongest = 0 }

// vertex returns where, from −½ to ½, the parabola through three values around a peak has its top.
func vertex(before, peak, after float64) float64 {
	if bend := before - 2*peak + after; bend < 0 {
		return (before - after) / (2 * bend)
	}
	return 0
}
