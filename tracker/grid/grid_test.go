package grid

import (
	"errors"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/entrain/entrain/stream/synth"
	"github.com/entrain/entrain/tracker"
	"github.com/entrain/entrain/tracker/accuracy"
)

const testRate = 16000

func render(spec synth.Spec) synth.Music {
	spec.Rate = testRate
	return synth.Render(spec)
}

func analyzer(t testing.TB, channels int, change func(*tracker.Config)) *Analyzer {
	t.Helper()
	cfg := tracker.DefaultConfig()
	if change != nil {
		change(&cfg)
	}
	a, err := NewAnalyzer(testRate, channels, cfg)
	if err != nil {
		t.Fatal(err)
	}
	return a
}

func gridOf(t testing.TB, samples []float32, change func(*tracker.Config)) Grid {
	t.Helper()
	a := analyzer(t, 1, change)
	a.Process(samples)
	g, err := a.Grid()
	if err != nil {
		t.Fatal(err)
	}
	return g
}

func silence(seconds float64) synth.Music {
	return synth.Music{Samples: make([]float32, int(seconds*testRate))}
}

func join(parts ...synth.Music) (whole synth.Music) {
	for _, part := range parts {
		for _, b := range part.Beats {
			b.T += float64(len(whole.Samples)) / testRate
			whole.Beats = append(whole.Beats, b)
		}
		whole.Samples = append(whole.Samples, part.Samples...)
	}
	return whole
}

// notes plays a plucked tone after each of the gaps that next gives.
func notes(seconds float64, next func() (gap, hz float64)) synth.Music {
	m := silence(seconds)
	for at := 0.2; at < seconds; {
		gap, hz := next()
		for i := range m.Samples[int(at*testRate):min(int((at+1)*testRate), len(m.Samples))] {
			t := float64(i) / testRate
			m.Samples[int(at*testRate)+i] += float32(0.2 * math.Exp(-t/0.25) * (math.Sin(2*math.Pi*hz*t) + 0.4*math.Sin(4*math.Pi*hz*t)))
		}
		at += gap
	}
	return m
}

// checkBeats wants every true beat, and no other, within some seconds and with its place. The last may be cut off.
func checkBeats(t *testing.T, g Grid, truth []synth.Beat, within float64) {
	t.Helper()
	if missing := len(truth) - len(g.Beats); missing != 0 && missing != 1 {
		t.Fatalf("got %d beats, want %d; the stretches are %+v", len(g.Beats), len(truth), g.Stretches)
	}
	for i, b := range g.Beats {
		if want := truth[i]; math.Abs(b.T-want.T) > within || b.BeatInBar != want.BeatInBar || b.BeatsPerBar != want.BeatsPerBar {
			t.Fatalf("beat %d is %+v, want %+v", i, b, want)
		}
	}
}

func TestASequencedTrackHasOneExactTempoFromItsFirstBeat(t *testing.T) {
	for style, bpm := range map[synth.Style]float64{synth.House: 126, synth.Trance: 138.5, synth.Rock: 117.37, synth.HipHop: 92, synth.Waltz: 150} {
		t.Run(style.String(), func(t *testing.T) {
			music := render(synth.Spec{Style: style, BPM: bpm, Seconds: 60, Seed: 1})
			g := gridOf(t, music.Samples, nil)
			checkBeats(t, g, music.Beats, 0.008)
			if !g.Constant || math.Abs(g.BPM-bpm) > 0.005 || g.Confidence < 0.5 {
				t.Errorf("got %g BPM, constant %t, at confidence %.2f; want %g", g.BPM, g.Constant, g.Confidence, bpm)
			}
		})
	}
}

func TestTheGridRunsThroughAQuietIntroductionAndABreak(t *testing.T) {
	music := render(synth.Spec{BPM: 126, Seconds: 120, Seed: 2, Breakdown: func(t float64) bool { return t < 15 || t > 55 && t < 86 }})
	g := gridOf(t, music.Samples, nil)
	if checkBeats(t, g, music.Beats, 0.008); !g.Constant || g.BPM != 126 {
		t.Errorf("got %+v", g.Stretches)
	}
}

func TestPlayedMusicKeepsItsDrift(t *testing.T) {
	for name, tempo := range map[string]func(t float64) float64{
		"wandering": func(t float64) float64 { return 120 + 2*math.Sin(t/4) },
		"rushing":   func(t float64) float64 { return 120 + t/40 },
	} {
		t.Run(name, func(t *testing.T) {
			music := render(synth.Spec{Style: synth.Rock, Tempo: tempo, Seconds: 80, Seed: 3})
			g := gridOf(t, music.Samples, nil)
			if checkBeats(t, g, music.Beats, 0.012); g.Constant {
				t.Errorf("got %+v", g.Stretches)
			}
		})
	}
}

func TestASetHasAStretchForEachTempoAndCountsAfreshAtACut(t *testing.T) {
	first, second := render(synth.Spec{BPM: 124, Seconds: 41.3, Seed: 4}), render(synth.Spec{Style: synth.Trance, BPM: 138, Seconds: 50, Seed: 5})
	set := join(first, second)
	g := gridOf(t, set.Samples, nil)
	if len(g.Stretches) != 2 || g.Stretches[0].BPM != 124 || g.Stretches[1].BPM != 138 || g.BPM != 138 || g.Constant {
		t.Fatalf("got %g BPM in %+v", g.BPM, g.Stretches)
	}
	// The beats within a second of the cut may belong to either side.
	g.Beats = slices.DeleteFunc(g.Beats, func(b Beat) bool { return math.Abs(b.T-41.3) < 1 })
	checkBeats(t, g, slices.DeleteFunc(set.Beats, func(b synth.Beat) bool { return math.Abs(b.T-41.3) < 1 }), 0.008)
}

func TestSilenceAndFreeTimeGetNoBeats(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	free := notes(25.1, func() (float64, float64) {
		return 0.15 + 0.6*random.ExpFloat64(), 220 * math.Exp2(float64(random.IntN(24))/12)
	})
	song := render(synth.Spec{BPM: 126, Seconds: 30, Seed: 6})
	for name, music := range map[string]synth.Music{
		"silence":   join(silence(5), song, silence(7.1), song, silence(5)),
		"free time": join(free, song, free, song, free),
	} {
		t.Run(name, func(t *testing.T) {
			g := gridOf(t, music.Samples, nil)
			hits := accuracy.Hits(music.Times(), g.Times())
			right := len(slices.DeleteFunc(hits, func(hit bool) bool { return !hit }))
			// The 75 s of free time have room for 158 beats. A note that falls on the grid by chance draws it out by a few.
			if invented, missed := len(g.Beats)-right, len(music.Beats)-right; invented > 16 || missed > 2 || name == "silence" && invented > 0 {
				t.Errorf("%d beats are invented and %d missed, in %+v", invented, missed, g.Stretches)
			}
		})
	}
}

func TestWithoutMusicThereIsAReason(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	hiss, nonsense := silence(15).Samples, silence(5).Samples
	for i := range hiss {
		hiss[i], nonsense[i/3] = float32(0.1*random.NormFloat64()), float32(math.NaN())
	}
	for _, c := range []struct {
		samples []float32
		reason  string
	}{{nil, "short"}, {hiss[:testRate/2], "short"}, {silence(10).Samples, "silent"}, {nonsense, "silent"}, {hiss[:testRate], "no music"}, {hiss, "no music"}} {
		a := analyzer(t, 1, nil)
		a.Process(c.samples)
		g, err := a.Grid()
		if none, ok := errors.AsType[*NoGridError](err); !ok || !strings.Contains(none.Reason, c.reason) {
			t.Errorf("got %d beats, %v; want %q", len(g.Beats), err, c.reason)
		}
	}
}

func TestAShortLoopHasAllItsBeats(t *testing.T) {
	music := render(synth.Spec{BPM: 126, Seconds: 12, Seed: 7})
	g := gridOf(t, music.Samples[int(music.Beats[4].T*testRate):int(music.Beats[20].T*testRate)], nil)
	if len(g.Beats) != 16 || g.BPM != 126 || g.Beats[0].T > 0.008 || g.Beats[0].BeatInBar != 1 {
		t.Errorf("got %+v from %+v", g.Stretches, g.Beats[0])
	}
}

func TestTheRangeAndTheBarAreTheUsers(t *testing.T) {
	music := render(synth.Spec{BPM: 128, Seconds: 30, Seed: 8})
	for _, c := range []struct {
		low, high, want float64
		beatsPerBar     int
	}{{50, 90, 64, 4}, {30, 45, 32, 4}, {200, 300, 256, 4}, {55, 215, 128, 2}} {
		g := gridOf(t, music.Samples, func(cfg *tracker.Config) { cfg.MinBPM, cfg.MaxBPM, cfg.BeatsPerBar = c.low, c.high, c.beatsPerBar })
		if g.BPM != c.want || !g.Constant {
			t.Errorf("from %g to %g BPM: got %+v", c.low, c.high, g.Stretches)
		}
		for i, b := range g.Beats[1:] {
			if b.BeatsPerBar != c.beatsPerBar || b.BeatInBar != g.Beats[i].BeatInBar%c.beatsPerBar+1 {
				t.Fatalf("from %g to %g BPM: %+v follows %+v", c.low, c.high, b, g.Beats[i])
			}
		}
	}
}

func TestWindowsLeaveNoSeamAndBoundTheMemory(t *testing.T) {
	music := render(synth.Spec{BPM: 126, Seconds: 170, Seed: 9})
	a := analyzer(t, 1, nil)
	a.windowSteps, a.overlap = 3000, 1000
	a.Process(music.Samples)
	g, err := a.Grid()
	if err != nil || !g.Constant || g.BPM != 126 || len(a.window.scores) > a.windowSteps {
		t.Fatalf("got %+v, %v, with %d steps kept", g.Stretches, err, len(a.window.scores))
	}
	checkBeats(t, g, music.Beats, 0.008)
}

func TestNeitherBlocksNorEarlierAnswersChangeTheGrid(t *testing.T) {
	var stereo []float32
	for _, x := range render(synth.Spec{Seconds: 15, Seed: 10}).Samples {
		stereo = append(stereo, x, x/2)
	}
	whole, cut, random := analyzer(t, 2, nil), analyzer(t, 2, nil), rand.New(rand.NewPCG(5, 6))
	whole.Process(stereo)
	for len(stereo) > 0 {
		n := min(random.IntN(700), len(stereo))
		cut.Process(stereo[:n])
		if stereo = stereo[n:]; random.IntN(100) == 0 {
			_, _ = cut.Grid() // too early for a grid, at first
		}
	}
	want, err := whole.Grid()
	if got, _ := cut.Grid(); err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v, want %+v, %v", got.Stretches, want.Stretches, err)
	}
}

func TestAnyCollageGivesRisingBeatsThatItsStretchesCover(t *testing.T) {
	random := rand.New(rand.NewPCG(7, 8))
	sources := []synth.Music{silence(12)}
	for _, style := range []synth.Style{synth.House, synth.Reggae, synth.Waltz} {
		sources = append(sources, render(synth.Spec{Style: style, Seconds: 12, Seed: 12}))
	}
	grids := 0
	for range 30 {
		a := analyzer(t, 1, func(cfg *tracker.Config) {
			cfg.MinBPM, cfg.BeatsPerBar = 30+200*random.Float64(), []int{0, 0, 7}[random.IntN(3)]
			cfg.MaxBPM = cfg.MinBPM + 10 + 160*random.Float64()
		})
		for range 1 + random.IntN(5) {
			samples := sources[random.IntN(len(sources))].Samples
			a.Process(samples[random.IntN(5*testRate):][:random.IntN(7*testRate)])
		}
		g, err := a.Grid()
		if err != nil {
			continue
		}
		grids++
		last := g.Stretches[len(g.Stretches)-1]
		if last.FirstBeat+last.Beats != len(g.Beats) || last.End > g.Seconds+onLine {
			t.Errorf("%d beats in %g s have the stretches %+v", len(g.Beats), g.Seconds, g.Stretches)
		}
		for i, b := range g.Beats {
			if b.T < 0 || i > 0 && b.T < g.Beats[i-1].T+0.04 || !(b.BPM > 0 && b.Confidence <= 1) || b.BeatInBar < 1 || b.BeatInBar > b.BeatsPerBar {
				t.Fatalf("beat %d is %+v, in %+v", i, b, g.Stretches)
			}
		}
	}
	if grids < 15 {
		t.Errorf("only %d collages had a grid", grids)
	}
}

func TestImpossibleSettingsAreRefused(t *testing.T) {
	classic := tracker.DefaultConfig()
	classic.Classic = true
	for want, cfg := range map[string]tracker.Config{"classic": classic, "min_bpm": {}} {
		if _, err := NewAnalyzer(testRate, 1, cfg); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error about %s", err, want)
		}
	}
}

func TestARealChangeOfTempoIsNotTakenForACrossRhythm(t *testing.T) {
	bars := func(style synth.Style, bpm float64, count int) synth.Music {
		m := render(synth.Spec{Style: style, BPM: bpm, Seconds: float64(count+1) * 240 / bpm, Seed: 11})
		return synth.Music{Samples: m.Samples[int(m.Beats[0].T*testRate):int(m.Beats[4*count].T*testRate)]}
	}
	for _, c := range [][2]float64{{90, 120}, {125, 100}, {140, 105}, {96, 144}} {
		g := gridOf(t, join(bars(synth.Rock, c[0], 12), bars(synth.House, c[1], 20)).Samples, nil)
		if len(g.Stretches) != 2 || g.Stretches[0].BPM != c[0] || g.Stretches[1].BPM != c[1] || g.Stretches[0].Beats < 47 || g.Stretches[0].Beats > 49 {
			t.Errorf("%v: got %+v", c, g.Stretches)
		}
	}
}
