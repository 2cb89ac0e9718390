// Package convert changes the sample rate and the channels of audio, so that parts in different formats can be joined.
package convert

import (
	"github.com/entrain/entrain/dsp/resample"
	"github.com/entrain/entrain/stream"
)

// To returns d in another format.
func To(d stream.Source, to stream.Format) stream.Source {
	if from := d.Format(); from.Rate != to.Rate {
		d = &resampled{Source: d, rate: to.Rate, resampler: resample.New(from.Rate, to.Rate, from.Channels)}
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

// resampled changes a source's rate.
type resampled struct {
	stream.Source
	rate      int
	resampler *resample.Resampler
	samples   []float32
	err       error
}

func (r *resampled) Format() stream.Format {
	return stream.Format{Rate: r.rate, Channels: r.Source.Format().Channels}
}

func (r *resampled) Read() (stream.Block, error) {
	if r.err != nil {
		return stream.Block{}, r.err
	}
	block, err := r.Source.Read()
	if r.err = err; err != nil {
		r.samples = r.resampler.Flush(r.samples[:0])
	} else {
		r.samples = r.resampler.Process(r.samples[:0], block.Samples)
	}
	block.Lost, block.Samples = r.Format().Frames(r.Source.Format().Duration(block.Lost)), r.samples
	return block, nil
}
