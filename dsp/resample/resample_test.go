package resample

import (
	"math"
	"testing"
)

func TestResamplingKeepsAToneInPlaceAndDropsWhatDoesNotFit(t *testing.T) {
	const rate = 44100
	for _, c := range []struct{ from, hz, gain float64 }{{8000, 3000, 1}, {22050, 440, 1}, {48000, 15000, 1}, {96000, 30000, 0}} {
		tone := func(t float64) float64 { return math.Sin(2 * math.Pi * c.hz * t) }
		in := make([]float32, int(c.from))
		for i := range in {
			in[i] = float32(tone(float64(i) / c.from))
		}
		r := New(int(c.from), rate, 1)
		out := r.Flush(r.Process(r.Process(nil, in[:777]), in[777:]))
		if len(out) != rate {
			t.Fatalf("a second at %g Hz gave %d samples", c.from, len(out))
		}
		for n := 200; n < len(out)-200; n++ {
			if want := c.gain * tone(float64(n)/rate); math.Abs(float64(out[n])-want) > 0.005 {
				t.Fatalf("from %g Hz, sample %d is %g, want %g", c.from, n, out[n], want)
			}
		}
	}
}
