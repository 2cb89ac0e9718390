package tempo

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/entrain/entrain/stream/synth"
)

const testRate = 16000

func analyze(t testing.TB, rate int, samples []float32, methods ...string) *Analyzer {
	t.Helper()
	analyzer, err := NewAnalyzer(rate, 1, Options{Methods: methods})
	if err != nil {
		t.Fatal(err)
	}
	analyzer.Process(samples)
	return analyzer
}

func house(rate int, seconds float64) []float32 {
	return synth.Render(synth.Spec{Style: synth.House, BPM: 124, Seconds: seconds, Rate: rate, Seed: 1}).Samples
}

func sound(seconds float64, at func(t float64) float64) []float32 {
	samples := make([]float32, int(seconds*testRate))
	for i := range samples {
		samples[i] = float32(at(float64(i) / testRate))
	}
	return samples
}

func metronome(bpm, seconds float64) []float32 {
	return sound(seconds, func(t float64) float64 {
		since := math.Mod(t, 60/bpm)
		return 0.5 * math.Exp(-since/0.01) * math.Sin(2*math.Pi*1000*since)
	})
}

// offOctave returns how far bpm is from the truth, or from half or a third of it, or the reverse, as a share.
func offOctave(bpm, truth float64) float64 {
	ratio := max(bpm/truth, truth/bpm)
	return math.Abs(ratio/min(math.Round(ratio), 3) - 1)
}

func TestEveryMethodFindsASteadyTempo(t *testing.T) {
	check := func(what string, rate int, samples []float32, bpm float64) {
		analyzer := analyze(t, rate, samples, Methods()...)
		for _, method := range Methods() {
			e, err := analyzer.Estimate(method)
			if err != nil || offOctave(e.BPM, bpm) > 0.01 || !(e.Confidence > 0.1 && e.Confidence <= 1) || e.Method != method {
				t.Errorf("%s at %g BPM, %s: got %.2f BPM at confidence %.2f, %v", what, bpm, method, e.BPM, e.Confidence, err)
			}
		}
	}
	for _, rate := range []int{8000, 44100, 96000} {
		check(fmt.Sprintf("house at %d Hz", rate), rate, house(rate, 12), 124)
	}
	for _, bpm := range []float64{60, 75, 97, 120, 143, 174, 200} {
		check("a metronome", testRate, metronome(bpm, 12), bpm)
	}
}

func TestTheOscillatorIsWithinTwoHundredthsOfABPM(t *testing.T) {
	for _, style := range []synth.Style{synth.House, synth.Trance, synth.Rock} {
		music := synth.Render(synth.Spec{Style: style, Seconds: 30, Rate: 22050, Seed: 2})
		e, err := analyze(t, music.Rate, music.Samples).Estimate("oscillator")
		if want := music.Beats[0].BPM; err != nil || math.Abs(e.BPM-want) > 0.02 {
			t.Errorf("%v: got %.3f BPM, %v; want %.3f", style, e.BPM, err, want)
		}
	}
}

func TestOfTwoTempiTheLongerIsGivenAndTheOtherCountsAgainstIt(t *testing.T) {
	second := synth.Render(synth.Spec{Style: synth.House, BPM: 131, Seconds: 22, Rate: testRate, Seed: 2}).Samples
	alone, _ := analyze(t, testRate, house(testRate, 44)).Estimate("oscillator")
	e, err := analyze(t, testRate, slices.Concat(house(testRate, 44), second)).Estimate("oscillator")
	if err != nil || e.BPM != 124 || !e.Varies || e.SlowestBPM != 124 || e.FastestBPM != 131 || math.Abs(e.Confidence-2.0/3) > 0.1 {
		t.Errorf("got %g BPM at %.2f, from %g to %g, %v", e.BPM, e.Confidence, e.SlowestBPM, e.FastestBPM, err)
	}
	if alone.Varies || alone.Confidence < 0.9 {
		t.Errorf("the first alone: confidence %.2f, varies %t", alone.Confidence, alone.Varies)
	}
}

func TestAMomentOfRhythmInOtherSoundIsUnsure(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	hiss := sound(40, func(t float64) float64 { return 0.1 * math.Sin(t*t/40) * random.NormFloat64() })
	e, err := analyze(t, testRate, slices.Concat(hiss, house(testRate, 5), hiss)).Estimate("oscillator")
	if err == nil && e.Confidence > 0.3 {
		t.Errorf("got %g BPM at %.2f", e.BPM, e.Confidence)
	}
}

func TestAFewUnevenClicksHaveNoTempo(t *testing.T) {
	random, click := rand.New(rand.NewPCG(7, 8)), metronome(60, 0.05)
	for seed := range 20 {
		samples := make([]float32, 6*testRate)
		for at := 0.0; at < 6; at += 0.05 + 0.15*random.ExpFloat64() {
			copy(samples[int(at*testRate):], click)
		}
		if e, err := analyze(t, testRate, samples).Estimate("oscillator"); err == nil {
			t.Errorf("series %d: got %.1f BPM at %.2f", seed, e.BPM, e.Confidence)
		}
	}
}

func TestALoopOfWholeBarsGetsItsTempo(t *testing.T) {
	check := func(what string, samples []float32, bpm float64) {
		if e, err := analyze(t, testRate, samples).Estimate("oscillator"); err != nil || math.Abs(e.BPM/bpm-1) > 0.001 || len(e.Beats) == 0 {
			t.Errorf("%s: got %.2f BPM, %v; want %.2f", what, e.BPM, err, bpm)
		}
	}
	for _, style := range []synth.Style{synth.House, synth.Trance, synth.Rock} {
		music := synth.Render(synth.Spec{Style: style, Seconds: 12, Rate: testRate, Seed: 2})
		first := slices.IndexFunc(music.Beats, func(beat synth.Beat) bool { return beat.BeatInBar == 1 && beat.T > 1 })
		for _, beats := range []int{4, 8} {
			from, to := music.Beats[first].T, music.Beats[first+beats].T
			check(fmt.Sprintf("%d beats of %v", beats, style), music.Samples[int(from*testRate):int(to*testRate)], 60*float64(beats)/(to-from))
		}
	}
	check("four clicks", metronome(125, 4*60.0/125), 125)
}

func TestACutThatIsNotWholeBarsIsNotTakenForALoop(t *testing.T) {
	music := house(testRate, 3)
	for seconds := 1.2; seconds < 3; seconds += 0.037 {
		e, err := analyze(t, testRate, music[:int(seconds*testRate)]).Estimate("oscillator")
		if err == nil && offOctave(e.BPM, 124) > 0.01 {
			t.Errorf("%.3f s of 124 BPM gave %.2f", seconds, e.BPM)
		}
	}
}

func TestWhatHasNoTempoGetsAReasonAndNoNumber(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	silence := make([]float32, 10*testRate)
	var rumble float64
	for _, c := range []struct {
		what    string
		samples []float32
		reason  string
	}{
		{"nothing", nil, "too short"},
		{"silence", silence, "silent"},
		{"dither", sound(10, func(float64) float64 { return (random.Float64() - random.Float64()) / 32768 }), "silent"},
		{"not numbers", sound(10, func(float64) float64 { return math.NaN() }), "silent"},
		{"two seconds", house(testRate, 2), "too short"},
		{"two seconds amid silence", slices.Concat(silence, house(testRate, 2), silence), "too short"},
		{"an offset", sound(10, func(float64) float64 { return 0.2 }), "steady"},
		{"hum", sound(10, func(t float64) float64 { return 0.3 * math.Sin(2*math.Pi*50*t) }), "steady"},
		{"hiss", sound(10, func(float64) float64 { return 0.1 * random.NormFloat64() }), "steady"},
		{"rumble", sound(10, func(float64) float64 { rumble = 0.99*rumble + 0.01*random.NormFloat64(); return rumble }), "steady"},
	} {
		analyzer := analyze(t, testRate, c.samples, Methods()...)
		for _, method := range Methods() {
			e, err := analyzer.Estimate(method)
			if none, ok := errors.AsType[*NoTempoError](err); !ok || e.BPM != 0 || !strings.Contains(none.Reason, c.reason) {
				t.Errorf("%s, %s: got %g BPM, %v; want no tempo as %s", c.what, method, e.BPM, err, c.reason)
			}
		}
	}
}

func TestOnlyALongHeldBeatOverrulesTheScreenForNoise(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	hiss := analyze(t, testRate, sound(10, func(float64) float64 { return 0.1 * random.NormFloat64() }), "emd").screen
	if brief, long := hiss.check(3, 2), hiss.check(3, 5); brief == nil || long != nil {
		t.Errorf("with a beat held for 2 of 10 s: %v; for 5: %v", brief, long)
	}
}

func TestEMDIsUnsureWhereFewSegmentsVote(t *testing.T) {
	e, err := analyze(t, testRate, slices.Concat(metronome(120, 10), make([]float32, 50*testRate)), "emd").Estimate("emd")
	if err != nil || offOctave(e.BPM, 120) > 0.02 || e.Confidence > 0.2 {
		t.Errorf("got %g BPM at confidence %.2f, %v", e.BPM, e.Confidence, err)
	}
}

func TestSilenceAroundTheMusicChangesNoAnswer(t *testing.T) {
	music, silence := house(testRate, 12), make([]float32, 10*testRate)
	bare, padded := analyze(t, testRate, music, Methods()...), analyze(t, testRate, slices.Concat(silence, music, silence), Methods()...)
	for _, method := range Methods() {
		want, _ := bare.Estimate(method)
		if got, err := padded.Estimate(method); err != nil || math.Abs(got.BPM-want.BPM) > 0.5 {
			t.Errorf("%s: got %.2f BPM, %v; want %.2f", method, got.BPM, err, want.BPM)
		}
	}
}

func TestEachMethodAnswersFromItsLeastLengthOn(t *testing.T) {
	for _, k := range kinds {
		_, err := analyze(t, testRate, metronome(120, k.minSeconds-0.2), k.name).Estimate(k.name)
		if want := fmt.Sprintf("needs %g s", k.minSeconds); !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("%s: got %v, want an error with %q", k.name, err, want)
		}
		e, err := analyze(t, testRate, metronome(120, k.minSeconds+0.6), k.name).Estimate(k.name)
		if err != nil || offOctave(e.BPM, 120) > 0.02 {
			t.Errorf("%s: got %g BPM, %v", k.name, e.BPM, err)
		}
	}
}

func TestBlockSizesChangeNothing(t *testing.T) {
	samples, random := house(testRate, 9), rand.New(rand.NewPCG(3, 4))
	whole, cut := analyze(t, testRate, samples, Methods()...), analyze(t, testRate, nil, Methods()...)
	for len(samples) > 0 {
		n := min(random.IntN(700), len(samples))
		cut.Process(samples[:n])
		samples = samples[n:]
	}
	for _, method := range Methods() {
		want, _ := whole.Estimate(method)
		if got, err := cut.Estimate(method); err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("%s: got %g BPM, %v; want %g", method, got.BPM, err, want.BPM)
		}
	}
}

func TestChannelsInOppositePolarityKeepTheirTempo(t *testing.T) {
	var stereo []float32
	for _, x := range house(testRate, 9) {
		stereo = append(stereo, x, -x)
	}
	analyzer, _ := NewAnalyzer(testRate, 2, Options{Methods: []string{"tempogram"}})
	analyzer.Process(stereo)
	if e, err := analyzer.Estimate("tempogram"); err != nil || offOctave(e.BPM, 124) > 0.01 {
		t.Errorf("got %g BPM, %v", e.BPM, err)
	}
}

func TestMistakesAreNamed(t *testing.T) {
	for want, options := range map[string]Options{
		"pulse-train":  {Methods: []string{"guess"}},
		"percussivity": {Methods: []string{"tempogram"}, Novelty: "sparkle"},
		"min_bpm":      {MinBPM: 200, MaxBPM: 100},
	} {
		if _, err := NewAnalyzer(testRate, 1, options); !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("%+v: the error %v lacks %q", options, err, want)
		}
	}
	if _, err := analyze(t, testRate, nil).Estimate("ami"); !strings.Contains(fmt.Sprint(err), "not run") {
		t.Errorf("got %v", err)
	}
}

// BenchmarkMethods shows whether the time grows in proportion to the length. It leaves out decoding.
func BenchmarkMethods(b *testing.B) {
	minute := house(44100, 60) // 124 whole beats, so that it loops
	for _, method := range Methods() {
		for _, minutes := range []int{5, 50} {
			b.Run(fmt.Sprintf("%s/%dmin", method, minutes), func(b *testing.B) {
				for b.Loop() {
					analyzer := analyze(b, 44100, nil, method)
					for range minutes {
						for block := range slices.Chunk(minute, 4096) {
							analyzer.Process(block)
						}
					}
					if _, err := analyzer.Estimate(method); err != nil {
						b.Fatal(err)
					}
				}
			})
		}
	}
}
