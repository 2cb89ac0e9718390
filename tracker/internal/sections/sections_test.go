package sections

import (
	"math"
	"slices"
	"testing"

	"github.com/entrain/entrain/dsp"
)

const barSeconds = 2

// A passage is some bars of level mids and highs, with a kick on each beat at some gain.
type passage struct {
	bars        int
	kick, other float32
}

func (p passage) frames(yield func(*Frame) bool) {
	const beatFrames = barSeconds * dsp.FrameRate / 4
	for n := range p.bars * 4 * beatFrames {
		var magnitudes [dsp.Bands]float32
		for band := range magnitudes {
			if magnitudes[band] = 0.02 * p.other; band < len(subWeights) {
				magnitudes[band] = 1e-4 + 0.3*p.kick*float32(math.Exp(-float64(n%beatFrames)/8))
			}
		}
		var f Frame
		if f.Set(&magnitudes); !yield(&f) {
			return
		}
	}
}

func TestBreaksAndDrops(t *testing.T) {
	full := passage{16, 1, 1}
	for name, c := range map[string]struct {
		middle passage
		want   []Section
	}{
		"eight bars without the kick": {passage{8, 0, 1}, []Section{Break, Drop}},
		"three bars":                  {passage{3, 0, 1}, []Section{Break, Resume}},
		"one bar":                     {passage{1, 0, 1}, nil},
		"everything turned down":      {passage{8, 0.1, 0.1}, nil},
	} {
		var d Detector
		var got []Section
		for _, p := range []passage{full, c.middle, full} {
			for f := range p.frames {
				if section := d.Next(f, barSeconds, false, false); section != None {
					got = append(got, section)
				}
			}
		}
		if !slices.Equal(got, c.want) {
			t.Errorf("%s: sections %v, want %v", name, got, c.want)
		}
	}
}

func TestLevelsAreAgainstTheRecentPeaksAtAnyGain(t *testing.T) {
	for _, gain := range []float32{1, 0.03} {
		var m Meter
		peaks := func(p passage) (most [3]float64, readings int) {
			for f := range p.frames {
				if m.Next(f, false, false) {
					readings++
					for band, level := range m.Levels() {
						most[band] = max(most[band], level)
					}
				}
			}
			return most, readings
		}
		loud, readings := peaks(passage{8, gain, gain})
		peaks(passage{1, gain / 4, gain})
		soft, _ := peaks(passage{2, gain / 4, gain})
		if readings != 8*barSeconds*LevelRate || loud[0] < 0.99 || math.Abs(soft[0]-0.25) > 0.05 || soft[1] < 0.99 {
			t.Errorf("gain %g: %d readings, peaks of %.2f and then %.2f", gain, readings, loud, soft)
		}
	}
}
