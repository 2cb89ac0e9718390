package novelty

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"
)

var hitTimes = []float64{0.503, 0.911, 1.257, 1.804, 2.131, 2.666}

// drums is three seconds with a thump and a burst of noise at each of hitTimes.
func drums(rate int, gain float64) []float32 {
	random := rand.New(rand.NewPCG(1, 2))
	samples := make([]float32, 3*rate)
	for _, start := range hitTimes {
		for i := range rate / 4 {
			t := float64(i) / float64(rate)
			hit := 0.5*math.Sin(2*math.Pi*150*t) + 0.15*random.NormFloat64()
			samples[int(start*float64(rate))+i] += float32(gain * hit * math.Exp(-t/0.03))
		}
	}
	return samples
}

func tone(rate int, hz, amplitude float64) []float32 {
	samples := make([]float32, rate)
	for i := range samples {
		samples[i] = float32(amplitude * math.Sin(2*math.Pi*hz*float64(i)/float64(rate)))
	}
	return samples
}

func seriesOf(t *testing.T, name string, rate int, samples []float32) *Series {
	t.Helper()
	series, err := NewSeries(name, rate)
	if err != nil {
		t.Fatal(err)
	}
	series.Append(samples)
	return series
}

func TestEveryCurveAndPickerFindsEachHitAtAnyRateAndLevel(t *testing.T) {
	for _, name := range Names() {
		for _, picker := range PickerNames() {
			for rate, gain := range map[int]float64{8000: 1, 22050: 0.01, 44100: 1, 48000: 0.1, 192000: 1} {
				onsets, err := seriesOf(t, name, rate, drums(rate, gain)).Onsets(picker)
				missed := slices.ContainsFunc(hitTimes, func(hit float64) bool {
					return !slices.ContainsFunc(onsets, func(onset float64) bool { return math.Abs(onset-hit) < 0.025 })
				})
				// The first hit's tail may count too: after digital silence there is no level to hold it against.
				if err != nil || missed || len(onsets) > len(hitTimes)+1 {
					t.Errorf("%s, %s, %d Hz: got %.3f, %v; want %.3f", name, picker, rate, onsets, err, hitTimes)
				}
			}
		}
	}
}

func TestSilenceAndAHeldToneHaveNoOnsets(t *testing.T) {
	for _, name := range Names() {
		for _, picker := range PickerNames() {
			for _, hz := range []float64{0, 55, 110, 1000} {
				onsets, _ := seriesOf(t, name, 22050, slices.Repeat(tone(22050, hz, 0.5), 2)).Onsets(picker)
				if len(onsets) > 0 && (hz == 0 || onsets[len(onsets)-1] > 0.2) {
					t.Errorf("%s, %s, %g Hz: onsets at %.2f", name, picker, hz, onsets)
				}
			}
		}
	}
}

func TestDitherHasNoOnsets(t *testing.T) {
	random, dither := rand.New(rand.NewPCG(5, 6)), make([]float32, 5*44100)
	for i := range dither {
		dither[i] = float32(math.Round(random.Float64()-random.Float64()) / 32768)
	}
	for _, name := range Names() {
		series := seriesOf(t, name, 44100, dither)
		for _, picker := range PickerNames() {
			if onsets, _ := series.Onsets(picker); len(onsets) > 0 {
				t.Errorf("%s, %s: onsets at %.2f", name, picker, onsets)
			}
		}
	}
}

func TestCurvesHaveTheValuesOfTheirDefinitions(t *testing.T) {
	const binHz = 44100.0 / 4096
	for _, rate := range []int{22050, 44100, 48000} {
		steady := func(name string, hz float64) float64 {
			return stat.Mean(seriesOf(t, name, rate, tone(rate, hz, 0.5)).Values[50:], nil)
		}
		check := func(what string, got, want, tolerance float64) {
			if math.Abs(got-want) > tolerance {
				t.Errorf("%d Hz: %s is %g, want %g", rate, what, got, want)
			}
		}
		// A Hann window spreads a sine's A² over its bins as 1.5·A². At 48 kHz the bins are the nearest ones.
		check("hfc of bin 100", steady("hfc", 100*binHz), 100*1.5*0.25, 4)
		check("hfc of bin 400", steady("hfc", 400*binHz), 400*1.5*0.25, 15)
		check("L² + R² of the bass", steady("lowpass", 86), 0.25, 0.005)
		check("L² + R² of the treble", steady("lowpass", 3000), 0, 1e-4)
		check("percussivity of a tone", steady("percussivity", 1000), 0, 0)

		var risen float64
		for _, rise := range seriesOf(t, "energy", rate, tone(rate, 1000, 0.5)).Values {
			risen += rise
		}
		check("the sum of a tone's rises of energy", risen, 0.125, 0.005)
	}
}

func TestAClickGrowsEveryBinThatPercussivityCounts(t *testing.T) {
	click := make([]float32, 44100)
	click[22000] = 1
	if got := slices.Max(seriesOf(t, "percussivity", 44100, click).Values); got != 2048-20 {
		t.Errorf("%g bins grew, want all from 20 up to the Nyquist frequency", got)
	}
}

func TestBlockSizesChangeNothing(t *testing.T) {
	const rate = 22050 // its hops are of two lengths
	samples, random := drums(rate, 1), rand.New(rand.NewPCG(3, 4))
	for _, name := range Names() {
		want := seriesOf(t, name, rate, samples).Values
		for _, longest := range []int{3, 300, 9000} {
			got := seriesOf(t, name, rate, nil)
			for rest := samples; len(rest) > 0; {
				n := min(random.IntN(longest), len(rest))
				got.Append(rest[:n])
				rest = rest[n:]
			}
			if len(want) != 300 || !slices.Equal(got.Values, want) {
				t.Errorf("%s differs in blocks of under %d", name, longest)
			}
		}
	}
}

func TestAFrameAllocatesNothing(t *testing.T) {
	hops := slices.Collect(slices.Chunk(drums(44100, 1), 441))
	for _, name := range Names() {
		for _, pickerName := range PickerNames() {
			curve, _ := New(name, 44100)
			picker, _ := NewPicker(pickerName, name)
			if count := testing.AllocsPerRun(3, func() {
				for _, hop := range hops {
					picker.Next(curve.Next(hop))
				}
			}); count != 0 {
				t.Errorf("%s, %s: %g allocations", name, pickerName, count)
			}
		}
	}
}

func TestTheRatioPickerKeepsTheFirstOfACluster(t *testing.T) {
	picker, _ := NewPicker("ratio", "energy")
	var picked []int
	for frame := range 200 {
		value := 1.0
		if slices.Contains([]int{60, 62, 68, 120, 127}, frame) { // 6 frames are under 1/15 s, and 7 over
			value = 10
		}
		if picker.Next(value) {
			picked = append(picked, frame)
		}
	}
	if want := []int{60, 120, 127}; !slices.Equal(picked, want) {
		t.Errorf("picked frames %v, want %v", picked, want)
	}
}

func TestMistakesAreNamed(t *testing.T) {
	_, badCurve := New("sparkle", 44100)
	_, badRate := New("flux", 100)
	_, badPicker := NewPicker("guess", "flux")
	for want, err := range map[string]error{"percussivity": badCurve, "100 Hz": badRate, "threshold": badPicker} {
		if !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("the error %v lacks %q", err, want)
		}
	}
}
