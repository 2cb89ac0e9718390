// Package convert changes the sample rate and the channels of audio, so that parts in different formats can be joined.
package convert

import (
	"math"

	"github.com/entrain/entrain/stream"
)

// To returns d in another format.
func To(d stream.Source, to stream.Format) stream.Source {
	if d.Format().Rate != to.Rate {
		d = newResampled(d, to.Rate)
	}
	if d.Format().Channels != to.Channels {
		d = &remixed{Source: d, channels: to.Channels}
	}
	return d
}

// remixed repeats a source's channels to make more of them, or adds them together to make fewer.
type remixed struct {
	stream.Source
	channels int
	samples  []float32
}

func (r *remixed) Format() stream.Format {
	return stream.Format{Rate: r.Source.Format().Rate, Channels: r.channels}
}

func (r *remixed) Read() (stream.Block, error) {
	block, err := r.Source.Read()
	width := r.Source.Format().Channels
	r.samples = r.samples[:0]
	for at := 0; at < len(block.Samples); at += width {
		for channel := range r.channels {
			var sum, count float32
			for from := channel % width; from < width; from += r.channels {
				sum, count = sum+block.Samples[at+from], count+1
			}
			r.samples = append(r.samples, sum/count)
		}
	}
	block.Samples = r.samples
	return block, err
}

const (
	// zeroCrossings of the sinc on each side keep aliases about 45 dB down, which no onset detector hears.
	zeroCrossings = 8
	// kernelPhases is how finely an output frame is placed between two input frames.
	kernelPhases = 256
)

// resampled changes a source's rate with a Hann-windowed sinc, and delays nothing.
type resampled struct {
	stream.Source
	rate    int
	reach   int         // input frames on each side of an output frame
	kernels [][]float32 // one for each phase
	held    []float32   // input, from reach-1 frames before the next output frame
	phase   int         // how far that frame lies past an input frame, in units of 1/rate frames
	samples []float32
	err     error
}

func newResampled(d stream.Source, rate int) *resampled {
	cutoff := min(1, float64(rate)/float64(d.Format().Rate))
	r := &resampled{Source: d, rate: rate, reach: int(math.Ceil(zeroCrossings / cutoff))}
	r.held = make([]float32, (r.reach-1)*d.Format().Channels)
	for phase := range kernelPhases {
		kernel := make([]float32, 2*r.reach)
		for i := range kernel {
			x := math.Pi * (float64(i-r.reach+1) - (float64(phase)+0.5)/kernelPhases)
			kernel[i] = float32(math.Sin(cutoff*x) / x * (1 + math.Cos(x/float64(r.reach))) / 2)
		}
		r.kernels = append(r.kernels, kernel)
	}
	return r
}

func (r *resampled) Format() stream.Format {
	return stream.Format{Rate: r.rate, Channels: r.Source.Format().Channels}
}

func (r *resampled) Read() (stream.Block, error) {
	if r.err != nil {
		return stream.Block{}, r.err
	}
	from := r.Source.Format()
	block, err := r.Source.Read()
	if r.err = err; err != nil {
		block.Samples = make([]float32, r.reach*from.Channels) // to bring out the last frames
	}
	r.held, r.samples = append(r.held, block.Samples...), r.samples[:0]
	at := 0
	for at+2*r.reach*from.Channels <= len(r.held) {
		kernel := r.kernels[r.phase*kernelPhases/r.rate]
		for channel := range from.Channels {
			var sum float32
			for i, weight := range kernel {
				sum += weight * r.held[at+i*from.Channels+channel]
			}
			r.samples = append(r.samples, sum)
		}
		r.phase += from.Rate
		at, r.phase = at+r.phase/r.rate*from.Channels, r.phase%r.rate
	}
	r.held = append(r.held[:0], r.held[at:]...)
	block.Lost, block.Samples = r.Format().Frames(from.Duration(block.Lost)), r.samples
	return block, nil
}
