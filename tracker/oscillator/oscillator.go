// Package oscillator is the adaptive oscillator of Large & Kolen (1994), with the attentional focus
// of Large & Jones (1999). It runs on bare onset times, and no method allocates.
package oscillator

import "math"

// Rates say how far one onset moves each part of the state.
type Rates struct {
	Phase  float64 // η_φ, stable up to 2
	Period float64 // η_p
	Focus  float64 // η_s; at 0 the focus stays as it is
}

// ReferenceRates returns the published values. They suit clean onsets; recorded music wants less.
func ReferenceRates() Rates { return Rates{Phase: 1, Period: 1, Focus: 0.9} }

// An Oscillator expects a beat whenever its position is a whole number.
type Oscillator struct {
	Rates Rates

	position  float64 // beats since it was made
	period    float64 // p, seconds
	synchrony float64 // s
	kappa     float64
}

// New returns an oscillator on a beat, with a period in seconds and no focus (κ = 0). If
// rates.Focus is 0 too, it is the plain phase-attractive circle map.
func New(period float64, rates Rates) *Oscillator {
	return &Oscillator{Rates: rates, period: period}
}

// Position returns the beats since the oscillator was made, with their fraction.
func (o *Oscillator) Position() float64 { return o.position }

// Phase returns φ in [−½, ½): the cycles since the nearest beat, negative before it.
func (o *Oscillator) Phase() float64 { return Wrap(o.position) }

// Period returns p in seconds.
func (o *Oscillator) Period() float64 { return o.period }

// Kappa returns the focus κ: how narrowly the oscillator listens around its beat.
func (o *Oscillator) Kappa() float64 { return o.kappa }

// Advance lets seconds pass.
func (o *Oscillator) Advance(seconds float64) { o.position += seconds / o.period }

// Seat moves the oscillator by some cycles and gives it a new period. It keeps its focus.
func (o *Oscillator) Seat(cycles, period float64) {
	o.position += cycles
	o.period = period
}

// Entrain pulls the oscillator toward an onset heard at phase, in cycles from the expected beat.
// The strength, from 0 to 1, scales every rate.
func (o *Oscillator) Entrain(phase, strength float64) { o.entrain(phase, strength, 1) }

// EntrainAt is Entrain for an onset heard now that was expected at the position beats/q: 3/2 is
// midway between beats 1 and 2. Its phase is taken against a period of p/q. An onset more than half
// of that from its place is outside the window: it is ignored, and the result is false.
func (o *Oscillator) EntrainAt(beats, q int, strength float64) bool {
	phase := o.position*float64(q) - float64(beats)
	if q < 1 || math.Abs(phase) > 0.5 {
		return false
	}
	o.entrain(phase, strength, float64(q))
	return true
}

func (o *Oscillator) entrain(phase, strength, q float64) {
	if o.Rates.Focus > 0 {
		o.synchrony -= strength * o.Rates.Focus * (o.synchrony - math.Cos(2*math.Pi*phase))
		o.kappa = focusFor(min(o.synchrony, maxSynchrony))
	}
	pull := strength * coupling(phase, o.kappa)
	o.position -= o.Rates.Phase * pull / q
	o.period *= 1 + o.Rates.Period*pull
}

// Pulse returns the output pulse, 1 on the beat and falling away the faster the larger gamma is.
func (o *Oscillator) Pulse(gamma float64) float64 {
	return 1 + math.Tanh(gamma*(math.Cos(2*math.Pi*o.position)-1))
}

// coupling returns F(φ, κ), the von Mises coupling. I₀(κ) is taken as exp(κ), which keeps the slope at
// φ = 0 at 1 for any focus; the true I₀ would carry it beyond the stable limit.
func coupling(phase, kappa float64) float64 {
	sin, cos := math.Sincos(2 * math.Pi * phase)
	return math.Exp(kappa*(cos-1)) * sin / (2 * math.Pi)
}

// Wrap brings a number of cycles into [−½, ½).
func Wrap(cycles float64) float64 { return cycles - math.Floor(cycles+0.5) }
