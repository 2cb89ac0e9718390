package tracker_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/entrain/entrain/stream/synth"
	"github.com/entrain/entrain/tracker"
)

func asBand(config *tracker.Config) { config.Band = true }

// countedIn silences the music before one of its beats, and puts stick clicks on some of the beats before that.
func countedIn(firstNote, clicks int) mishap {
	return func(music *synth.Music, random *rand.Rand) {
		rate := float64(music.Rate)
		clear(music.Samples[:int((music.Beats[firstNote].T-0.02)*rate)])
		for _, beat := range music.Beats[firstNote-clicks : firstNote] {
			from, last := music.Samples[int((beat.T+0.008*random.NormFloat64())*rate):], 0.0
			for i := range music.Rate / 20 {
				noise := random.NormFloat64()
				from[i], last = float32(0.05*(noise-last)*math.Exp(-float64(i)/rate/0.006)), noise
			}
		}
		music.Beats = music.Beats[firstNote:]
	}
}

// countsFrom expects every true beat, from one of them on, at its place in bars of some length that start there.
func countsFrom(first, beats, beatsPerBar int) expectation {
	return func(truth []synth.Beat, heard []tracker.Event) error {
		for n, beat := range truth[first:][:beats] {
			i := slices.IndexFunc(heard, func(e tracker.Event) bool { return math.Abs(e.T-beat.T) < 0.07 })
			if i < 0 || heard[i].BeatInBar != n%beatsPerBar+1 {
				return fmt.Errorf("beat %d, at %.2f s, is missed or miscounted in %v", n+1, beat.T, heard[max(i, 0):][:min(1, len(heard))])
			}
		}
		return nil
	}
}

func firstDownbeatAfter(music *synth.Music, beat int) int {
	return beat + slices.IndexFunc(music.Beats[beat:], func(b synth.Beat) bool { return b.BeatInBar == 1 })
}

func TestACountInIsObeyed(t *testing.T) {
	for _, bpm := range []float64{70, 110, 180} {
		for _, count := range []struct{ clicks, beatsPerBar int }{{4, 4}, {8, 4}, {3, 3}} {
			for _, inRoom := range []bool{false, true} {
				forEachSeed(t, fmt.Sprintf("%d clicks at %g, in a room: %t", count.clicks, bpm, inRoom), func(*rand.Rand) scene {
					s := scene{
						music: synth.Spec{Style: synth.Rock, BPM: bpm, Seconds: 26 * 60 / bpm, Rate: 22050}, tune: asBand,
						expect: []expectation{countsFrom(0, 8, count.beatsPerBar)},
					}
					s.mishaps = []mishap{func(m *synth.Music, r *rand.Rand) { countedIn(firstDownbeatAfter(m, 10), count.clicks)(m, r) }}
					if inRoom {
						s.mishaps = append(s.mishaps, func(m *synth.Music, r *rand.Rand) {
							m.Samples = synth.Room{ReverbSeconds: 0.8, Noise: gainOf(-40), Seed: r.Uint64()}.Hear(m.Samples, m.Rate)
						})
					}
					return s
				})
			}
		}
	}
}

func TestTheTimelineShowsTheFirstNoteFromTheLastClickOn(t *testing.T) {
	r := newRig(t, synth.Spec{Style: synth.Rock, BPM: 100, Seconds: 10}, asBand)
	countedIn(firstDownbeatAfter(&r.music, 6), 4)(&r.music, rand.New(rand.NewPCG(1, 1)))
	firstNote := r.music.Beats[0].T
	early := r.playTo(firstNote - 0.4)
	if line := r.Timeline(); len(early) > 0 || line.CountIn != 1 || line.NextN != 1 || line.BeatInBar != 1 || math.Abs(line.NextT-firstNote) > 0.03 {
		t.Errorf("the first note is at %.3f s; %d beats came before it, and the timeline is %+v", firstNote, len(early), line)
	}
}

func TestTheCountGoesOnThroughAStopAndEndsWithTheSong(t *testing.T) {
	for _, bars := range []int{1, 4} {
		forEachSeed(t, fmt.Sprint(bars, " bars"), func(random *rand.Rand) scene {
			bpm, back := 90+50*random.Float64(), 0
			stop := func(music *synth.Music, _ *rand.Rand) {
				hit, rate := firstDownbeatAfter(music, 32), float64(music.Rate)
				back = hit + 4*bars
				clear(music.Samples[int((music.Beats[hit].T+0.2)*rate):int((music.Beats[back].T-0.02)*rate)])
			}
			comesBack := func(truth []synth.Beat, heard []tracker.Event) error { return countsFrom(back, 12, 4)(truth, heard) }
			beat := 60 / bpm
			return scene{
				music: synth.Spec{Style: synth.Rock, BPM: bpm, Seconds: 96 * beat, Rate: 22050}, tune: asBand,
				mishaps: []mishap{stop, thenNothing(70 * beat), rumbleAndHum(-60)}, expect: []expectation{comesBack, staysQuiet(92 * beat)},
			}
		})
	}
}

func TestASongOfTheSetListGivesTheLevelAndTheMetre(t *testing.T) {
	r := newRig(t, synth.Spec{Style: synth.Rock, BPM: 140, Seconds: 16}, nil)
	if err := r.ExpectSong(71, 5); err != nil {
		t.Fatal(err)
	}
	beats := r.playTo(16)
	if last := beats[len(beats)-1]; math.Abs(last.BPM-70) > 1 || last.BeatsPerBar != 5 {
		t.Errorf("the last beat is %+v", last)
	}
	if r.ExpectSong(1000, 0) == nil || r.ExpectSong(0, 13) == nil {
		t.Error("an impossible song was taken")
	}
}
