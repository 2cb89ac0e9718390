package synth_test

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/entrain/entrain/stream/synth"
)

func Example() {
	music := synth.Render(synth.Spec{Style: synth.Waltz, BPM: 150, Seconds: 2, Rate: 8000})
	fmt.Println(len(music.Samples), "samples")
	for _, beat := range music.Beats[:4] {
		fmt.Printf("%.1f s: beat %d of %d\n", beat.T-music.Beats[0].T, beat.BeatInBar, beat.BeatsPerBar)
	}
	// Output:
	// 16000 samples
	// 0.0 s: beat 1 of 3
	// 0.4 s: beat 2 of 3
	// 0.8 s: beat 3 of 3
	// 1.2 s: beat 1 of 3
}

func rms(m synth.Music, from, to float64) float64 {
	part := m.Samples[int(from*float64(m.Rate)):int(to*float64(m.Rate))]
	var sum float64
	for _, x := range part {
		sum += float64(x * x)
	}
	return math.Sqrt(sum / float64(len(part)))
}

func TestTheSeedDecidesThePiece(t *testing.T) {
	render := func(seed uint64) []float32 { return synth.Render(synth.Spec{Seconds: 2, Seed: seed}).Samples }
	if !slices.Equal(render(1), render(1)) {
		t.Error("one seed gave two pieces")
	}
	if slices.Equal(render(1), render(2)) {
		t.Error("two seeds gave one piece")
	}
}

func TestEveryStyleIsAlikeAtEveryRate(t *testing.T) {
	for _, style := range synth.Styles() {
		usual := synth.Render(synth.Spec{Style: style, Seconds: 3})
		for _, rate := range []int{8000, 96000} {
			music := synth.Render(synth.Spec{Style: style, Seconds: 3, Rate: rate})
			if !slices.Equal(music.Beats, usual.Beats) {
				t.Errorf("%v at %d Hz has other beats", style, rate)
			}
			if peak := max(slices.Max(music.Samples), -slices.Min(music.Samples)); math.Abs(float64(peak)-0.7) > 1e-6 {
				t.Errorf("%v at %d Hz peaks at %g", style, rate, peak)
			}
			if ratio := rms(music, 0, 3) / rms(usual, 0, 3); ratio < 0.6 || ratio > 1.6 {
				t.Errorf("%v at %d Hz is %.2f times as loud", style, rate, ratio)
			}
		}
	}
}

func TestDrumsFallOnTheBeatsExceptInABreakdown(t *testing.T) {
	quiet := func(t float64) bool { return t > 4 && t < 8 }
	music := synth.Render(synth.Spec{Seconds: 12, Tempo: func(t float64) float64 { return 110 + t }, Breakdown: quiet})
	for i, beat := range music.Beats[:len(music.Beats)-1] {
		if gap := music.Beats[i+1].T - beat.T; math.Abs(60/gap-110-beat.T) > 1e-9 {
			t.Errorf("the beat at %.2f s lasts %.4f s", beat.T, gap)
		}
		before, after := rms(music, beat.T-0.02, beat.T), rms(music, beat.T, beat.T+0.02)
		if struck := after > 2.5*before && after > 0.1; struck == quiet(beat.T) || after == 0 {
			t.Errorf("at %.2f s the level goes from %.3f to %.3f", beat.T, before, after)
		}
	}
}

func BenchmarkRenderThirtySeconds(b *testing.B) {
	for b.Loop() {
		synth.Render(synth.Spec{Seconds: 30})
	}
}
