package novelty

import "math"

const (
	energyWindow = 2048 // samples: two cycles of the lowest bass note, which would otherwise ripple
	energyDelay  = 0.027
	energyRipple = 0.01 // of the level: a held bass note still wavers by this much, which is no increase

	lowpassBlock    = 512 // samples
	lowpassCutoffHz = 300 // keeps the kick drum and the bass, and drops most of the melody
	lowpassDelay    = 0.025
)

// energy is the rise of the windowed mean square.
type energy struct {
	samples recent
	window  []float32
	last    float64
}

func newEnergy(rate int) Curve {
	length := samplesAt(rate, energyWindow)
	return &energy{samples: make(recent, length), window: hann(length, 1)}
}

func (e *energy) Delay() float64 { return energyDelay }

func (e *energy) Next(hop []float32) float64 {
	e.samples.push(hop)
	var level float64
	for i, x := range e.samples {
		level += float64(e.window[i] * x * x)
	}
	rise := max(level-(1+energyRipple)*e.last, 0)
	e.last = level
	return rise
}

// lowpass is the mean of L² + R² in the bass. The input is mono, so it stands for both sides.
type lowpass struct {
	filter butterworth
	block  []float64 // a ring of the newest squared outputs
	oldest int
}

func newLowpass(rate int) Curve {
	return &lowpass{
		filter: newButterworth(lowpassCutoffHz / float64(rate)),
		block:  make([]float64, samplesAt(rate, lowpassBlock)),
	}
}

func (l *lowpass) Delay() float64 { return lowpassDelay }

func (l *lowpass) Next(hop []float32) float64 {
	for _, x := range hop {
		y := l.filter.next(float64(x))
		l.block[l.oldest] = 2 * y * y
		if l.oldest++; l.oldest == len(l.block) {
			l.oldest = 0
		}
	}
	l.filter.settle()
	var sum float64
	for _, square := range l.block {
		sum += square
	}
	return sum / float64(len(l.block))
}

// butterworth is a second-order low-pass filter in transposed direct form II.
type butterworth struct {
	gain, a1, a2 float64
	z1, z2       float64
}

// newButterworth takes the cutoff in cycles a sample.
func newButterworth(cutoff float64) butterworth {
	k := math.Tan(math.Pi * cutoff)
	scale := 1 / (1 + math.Sqrt2*k + k*k)
	return butterworth{gain: k * k * scale, a1: 2 * (k*k - 1) * scale, a2: (1 - math.Sqrt2*k + k*k) * scale}
}

func (f *butterworth) next(x float64) float64 {
	x *= f.gain
	y := x + f.z1
	f.z1 = 2*x - f.a1*y + f.z2
	f.z2 = x - f.a2*y
	return y
}

// settle ends an inaudible tail before it decays into denormal numbers, which are slow.
func (f *butterworth) settle() {
	if math.Abs(f.z1)+math.Abs(f.z2) < 1e-20 {
		f.z1, f.z2 = 0, 0
	}
}
