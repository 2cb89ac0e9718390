package convert

import (
	"io"
	"math"
	"testing"

	"github.com/entrain/entrain/stream"
)

// tone is a second of a sine, in blocks of an odd length.
type tone struct {
	stream.Source
	rate, hertz, frames int
}

func (s *tone) Format() stream.Format { return stream.Format{Rate: s.rate, Channels: 1} }

func (s *tone) Read() (block stream.Block, err error) {
	for ; s.frames < s.rate && len(block.Samples) < 777; s.frames++ {
		block.Samples = append(block.Samples, float32(math.Sin(2*math.Pi*float64(s.hertz*s.frames)/float64(s.rate))))
	}
	if len(block.Samples) == 0 {
		err = io.EOF
	}
	return block, err
}

func TestConversionKeepsLengthAndPhaseAndRemovesAliases(t *testing.T) {
	for _, c := range []struct {
		from, to, hertz int
		gain            float64
	}{{48000, 44100, 1000, 1}, {22050, 44100, 3000, 1}, {96000, 8000, 500, 1}, {48000, 22050, 16000, 0}} {
		var got []float32
		err := stream.Each(To(&tone{rate: c.from, hertz: c.hertz}, stream.Format{Rate: c.to, Channels: 2}), func(block stream.Block) error {
			got = append(got, block.Samples...)
			return nil
		})
		if err != nil || len(got) != 2*c.to {
			t.Fatalf("%+v: got %d samples, %v", c, len(got), err)
		}
		for i := 100; i < len(got)-100; i++ {
			if want := c.gain * math.Sin(2*math.Pi*float64(c.hertz*(i/2))/float64(c.to)); math.Abs(float64(got[i])-want) > 0.006 {
				t.Fatalf("%+v: sample %d is %g, want %g", c, i, got[i], want)
			}
		}
	}
}
