package synth

import (
	"math"
	"math/rand/v2"
)

type instrument int

// The drums come first, then the pitched instruments.
const (
	kick instrument = iota
	snare
	hat
	openHat
	bass
	chord
	melody
	instrumentCount
)

const (
	decaysPerNote = 5 // a note ends after this many time constants, 43 dB down
	waveBits      = 12
	waveHarmonics = 7 // the highest pad note then stays under 4 kHz
)

// A wavetable is one cycle of a wave.
type wavetable [1 << waveBits]float32

// mellowSaw returns the pad's wave.
func mellowSaw() *wavetable {
	wave := new(wavetable)
	for i := range wave {
		for k := 1.0; k <= waveHarmonics; k++ {
			wave[i] += float32(math.Sin(2*math.Pi*k*float64(i)/float64(len(wave))) / math.Pow(k, 1.3))
		}
	}
	return wave
}

// An oscillator reads a wavetable with a phase that wraps by overflowing.
type oscillator struct{ phase, step uint32 }

func (o *oscillator) next(wave *wavetable) float32 {
	o.phase += o.step
	return wave[o.phase>>(32-waveBits)]
}

// voices renders single notes.
type voices struct {
	rate            float64
	noise           *rand.Rand
	kickHz, snareHz float64
}

func newVoices(rate int, score *rand.Rand) voices {
	return voices{
		rate:    float64(rate),
		noise:   rand.New(rand.NewPCG(score.Uint64(), score.Uint64())),
		kickHz:  between(score, 45, 56),
		snareHz: between(score, 170, 220),
	}
}

func (v voices) oscillator(hz float64) oscillator {
	return oscillator{step: uint32(uint64(hz / v.rate * (1 << 32)))}
}

// strike renders wave under an exponential decay that ends at exactly zero.
func (v voices) strike(decaySeconds float64, wave func(t float64) float64) []float32 {
	sound := make([]float32, int(decaysPerNote*decaySeconds*v.rate))
	level, fall, last := 1.0, math.Exp(-1/(decaySeconds*v.rate)), math.Exp(-decaysPerNote)
	for i := range sound {
		sound[i] = float32(wave(float64(i)/v.rate) * (level - last))
		level *= fall
	}
	return sound
}

// lowPass returns a two-pole filter.
func (v voices) lowPass(hz float64) func(float64) float64 {
	pull := 1 - math.Exp(-2*math.Pi*hz/v.rate)
	var first, second float64
	return func(x float64) float64 {
		first += pull * (x - first)
		second += pull * (first - second)
		return second
	}
}

// hiss returns noise between two frequencies, about as loud at any rate.
func (v voices) hiss(lowHz, highHz float64) func() float64 {
	lowHz = min(lowHz, v.rate/4)
	top, bottom, bottomAgain := v.lowPass(highHz), v.lowPass(lowHz), v.lowPass(lowHz)
	density := math.Sqrt(max(1, v.rate/defaultRate))
	return func() float64 {
		x := top(density * v.noise.NormFloat64())
		x -= bottom(x)
		return x - bottomAgain(x)
	}
}

func (v voices) kick() []float32 {
	const sweepHz, sweepSeconds, clickSeconds = 150, 0.022, 0.004
	beater := v.hiss(800, 9000)
	return v.strike(0.085, func(t float64) float64 {
		cycles := v.kickHz*t + sweepHz*sweepSeconds*(1-math.Exp(-t/sweepSeconds))
		return math.Sin(2*math.Pi*cycles) + 0.45*beater()*math.Exp(-t/clickSeconds)
	})
}

func (v voices) snare() []float32 {
	wires := v.hiss(500, 6500)
	return v.strike(0.055, func(t float64) float64 {
		return 0.55*wires() + 0.4*math.Sin(2*math.Pi*v.snareHz*t)*math.Exp(-t/0.06)
	})
}

func (v voices) cymbal(decaySeconds float64) []float32 {
	metal := v.hiss(7000, 14000)
	return v.strike(decaySeconds, func(float64) float64 { return 0.4 * metal() })
}

// pluck renders sawtooth waves at the given pitches through a low-pass filter.
func (v voices) pluck(level, decaySeconds, cutoffHz float64, pitchesHz ...float64) []float32 {
	const attackSeconds = 0.002
	filter := v.lowPass(cutoffHz)
	return v.strike(decaySeconds, func(t float64) float64 {
		var sum float64
		for _, hz := range pitchesHz {
			sum += saw(hz*t+0.5, hz/v.rate)
		}
		return level * filter(sum) * min(1, t/attackSeconds)
	})
}

// saw is a sawtooth wave whose jump is rounded over one sample each way, against aliasing.
func saw(cycles, cyclesPerSample float64) float64 {
	phase := cycles - math.Floor(cycles)
	value := 2*phase - 1
	if after := 1 - phase/cyclesPerSample; after > 0 {
		value += after * after
	} else if before := 1 - (1-phase)/cyclesPerSample; before > 0 {
		value -= before * before
	}
	return value
}
