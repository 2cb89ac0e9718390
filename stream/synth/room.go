package synth

import (
	"math"
	"math/bits"
	"math/rand/v2"

	"gonum.org/v1/gonum/dsp/fourier"
)

// What a small microphone picks up.
const (
	microphoneLowHz  = 150
	microphoneHighHz = 7000
)

// A Room is what lies between a loudspeaker and a recording: reverberation with as much energy as the
// direct sound, steady pink noise, and a microphone that passes 150 Hz to 7 kHz.
type Room struct {
	ReverbSeconds float64 // how long the reverberation takes to fall by 60 dB, or 0 for none
	Noise         float64 // the noise's RMS level as a share of the sound's, both as the microphone passes them
	Seed          uint64  // picks the reflections and the noise
}

// Hear returns mono samples as they are recorded in the room: as many, and with the same peak.
func (r Room) Hear(samples []float32, rate int) []float32 {
	random := rand.New(rand.NewPCG(r.Seed, 0))
	heard := convolve(samples, r.response(random, float64(rate)))
	noise := pinkNoise(random, len(heard), float64(rate))
	throughMicrophone(heard, float64(rate))
	throughMicrophone(noise, float64(rate))
	gain := float32(r.Noise * math.Sqrt(energy(heard)/energy(noise)))
	for i, x := range noise {
		heard[i] += gain * x
	}
	normalise(heard, peakOf(samples))
	return heard
}

// response is the direct sound, then a tail of decaying noise.
func (r Room) response(random *rand.Rand, rate float64) []float32 {
	const sixtyDecibels = 1e-3
	response := make([]float32, 1+int(r.ReverbSeconds*rate))
	tail := response[1:]
	for i := range tail {
		tail[i] = float32(random.NormFloat64() * math.Pow(sixtyDecibels, float64(i)/float64(len(tail))))
	}
	scale(tail, float32(1/math.Sqrt(energy(tail))))
	response[0] = 1
	return response
}

// convolve works by overlap and add. The response is real, so one complex transform carries two blocks.
func convolve(samples, response []float32) []float32 {
	spectrum := make([]complex128, 2<<bits.Len(uint(len(response))))
	for i, x := range response {
		spectrum[i] = complex(float64(x)/float64(len(spectrum)), 0)
	}
	fourier.CoefficientsRadix2(spectrum)

	block := len(spectrum) - len(response)
	in, out := append(samples[:len(samples):len(samples)], make([]float32, 2*block)...), make([]float32, len(samples)+2*len(spectrum))
	pair := make([]complex128, len(spectrum))
	for start := 0; start < len(samples); start += 2 * block {
		clear(pair)
		for i := range block {
			pair[i] = complex(float64(in[start+i]), float64(in[start+block+i]))
		}
		for k := range fourier.CoefficientsRadix2(pair) {
			pair[k] *= spectrum[k]
		}
		for i, x := range fourier.SequenceRadix2(pair) {
			out[start+i] += float32(real(x))
			out[start+block+i] += float32(imag(x))
		}
	}
	return out[:len(samples)]
}

// pinkNoise falls by 3 dB an octave across the microphone's band. It is white noise through low-pass
// filters two octaves apart, each with half the gain of the last.
func pinkNoise(random *rand.Rand, count int, rate float64) []float32 {
	var pulls, gains, states [5]float64
	for k := range pulls {
		cornerHz := 50 * math.Pow(4, float64(k))
		pulls[k], gains[k] = 1-math.Exp(-2*math.Pi*cornerHz/rate), math.Pow(0.5, float64(k))
	}
	noise := make([]float32, count)
	for i := range noise {
		white, sum := random.NormFloat64(), 0.0
		for k := range states {
			states[k] += pulls[k] * (white - states[k])
			sum += gains[k] * states[k]
		}
		noise[i] = float32(sum)
	}
	return noise
}

func throughMicrophone(samples []float32, rate float64) {
	butterworth(samples, microphoneLowHz/rate, true)
	if microphoneHighHz < rate/2 {
		butterworth(samples, microphoneHighHz/rate, false)
	}
}

// butterworth filters in place, to the second order, by the bilinear transform.
func butterworth(samples []float32, cyclesPerSample float64, highPass bool) {
	k := math.Tan(math.Pi * cyclesPerSample)
	a0 := 1 + math.Sqrt2*k + k*k
	a1, a2 := 2*(k*k-1)/a0, (1-math.Sqrt2*k+k*k)/a0
	b0, b1 := k*k/a0, 2*k*k/a0
	if highPass {
		b0, b1 = 1/a0, -2/a0
	}
	var first, second float64
	for i, sample := range samples {
		x := float64(sample)
		y := b0*x + first
		first, second = b1*x-a1*y+second, b0*x-a2*y
		samples[i] = float32(y)
	}
}

func energy(samples []float32) (sum float64) {
	for _, x := range samples {
		sum += float64(x) * float64(x)
	}
	return sum
}
