package tracker

import (
	"github.com/entrain/entrain/dsp"
	"github.com/entrain/entrain/dsp/novelty"
	"github.com/entrain/entrain/tracker/oscillator"
)

const strongestDecay = 1 - 1.0/(3*dsp.FrameRate) // an onset is measured against those of the last seconds

// A frame is what the ear made of one hop.
type frame struct {
	now      float64 // seconds of input at its end
	loudness float64
	levels   []float32        // of the bands, valid until the next frame
	onset    oscillator.Onset // the one just confirmed; its strength is 0 if there is none
	silent   bool             // there has been nothing to hear for a while
	held     bool             // the tempo is held by hand
}

// An ear finds onsets, to a fraction of a frame.
type ear struct {
	flux      *dsp.Flux
	curve     novelty.Curve // the flux itself, unless another is asked for
	picker    novelty.Picker
	recent    []float64 // of the curve, newest last: the picked frame is the second
	strongest float64
	hush      hush
}

func newEar(rate int, cfg Config) (*ear, error) {
	curve, err := novelty.New(cfg.Novelty, rate)
	if err != nil {
		return nil, err
	}
	picker, err := novelty.NewPicker("threshold", cfg.Novelty)
	if err != nil {
		return nil, err
	}
	flux, isFlux := curve.(*dsp.Flux)
	if !isFlux {
		flux = dsp.NewFlux(rate)
	}
	return &ear{flux: flux, curve: curve, picker: picker, recent: make([]float64, picker.Lag()+2), hush: newHush(cfg.MinBPM)}, nil
}

func (e *ear) hear(hop []float32, now float64) frame {
	value := e.curve.Next(hop)
	if e.curve != novelty.Curve(e.flux) {
		e.flux.Next(hop)
	}
	e.recent[copy(e.recent, e.recent[1:])] = value

	f := frame{now: now, loudness: e.flux.Loudness(), levels: e.flux.Levels(), silent: e.hush.hear(e.flux.Loudness())}
	if e.strongest *= strongestDecay; f.silent {
		e.strongest = 0
	}
	if e.picker.Next(value) {
		before, peak, after := e.recent[0], e.recent[1], e.recent[2]
		framesAgo := float64(e.picker.Lag()) - vertex(before, peak, after)
		e.strongest = max(e.strongest, peak)
		f.onset = oscillator.Onset{T: max(0, now-framesAgo/dsp.FrameRate-e.curve.Delay()), Strength: peak / e.strongest}
	}
	return f
}

func (e *ear) novelty() float64 { return e.recent[len(e.recent)-1] }

// vertex returns where, from −½ to ½, the parabola through three values around a peak has its top.
func vertex(before, peak, after float64) float64 {
	if bend := before - 2*peak + after; bend < 0 {
		return (before - after) / (2 * bend)
	}
	return 0
}

// phaseOf returns an onset's phase, in cycles from the oscillator's nearest beat.
func phaseOf(onset oscillator.Onset, now float64, osc *oscillator.Oscillator) float64 {
	return oscillator.Wrap(osc.Position() - (now-onset.T)/osc.Period())
}
