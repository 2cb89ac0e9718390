package tracker_test

import (
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/entrain/entrain/stream/synth"
	"github.com/entrain/entrain/tracker"
	"github.com/entrain/entrain/tracker/accuracy"
)

// inBarsOf cuts and repeats the beats of rock's bars. Each new bar has one chord, as each old one had.
func inBarsOf(beatsPerBar int, seed uint64) *djSet {
	set := &djSet{random: rand.New(rand.NewPCG(seed, 5)), beatsPerBar: beatsPerBar}
	bpm, bars := 110+20*set.random.Float64(), 100/beatsPerBar
	music, beat := set.track(synth.Rock, bpm, bars), 60/bpm*setRate
	for n := 2; n < bars*beatsPerBar; n++ { // the listener comes in after "one"
		place := n % beatsPerBar
		from := place
		if place > 3 {
			from = 2 + place%2
		}
		from += n / beatsPerBar * 4
		set.beats = append(set.beats, accuracy.Beat{T: set.seconds(), BeatInBar: place + 1})
		set.samples = append(set.samples, music[int(float64(from)*beat):][:int(beat)-1]...)
	}
	return set
}

func TestOneIsFoundInBarsOfAGivenLength(t *testing.T) {
	for _, beatsPerBar := range []int{2, 3, 4, 5, 6} {
		for seed := range uint64(*sceneSeeds) {
			t.Run(fmt.Sprint(beatsPerBar, " beats, seed ", seed), func(t *testing.T) {
				t.Parallel()
				set := inBarsOf(beatsPerBar, seed)
				if f := scoresFrom(20, set.beats, set.listen(t)).DownbeatF; f < 0.9 {
					t.Errorf("downbeat F is %.2f", f)
				}
			})
		}
	}
}

// A bar of seven sounds like one of four and one of three, so either may be taken to come first.
func TestOneIsMostOftenFoundInBarsOfSeven(t *testing.T) {
	const pieces = 8
	mean := 0.0
	for seed := range uint64(pieces) {
		set := inBarsOf(7, seed)
		mean += scoresFrom(20, set.beats, set.listen(t)).DownbeatF / pieces
	}
	if mean < 0.75 {
		t.Errorf("the mean downbeat F is %.2f", mean)
	}
}

func TestBarsHaveTheGivenLengthWhateverTheMusic(t *testing.T) {
	for beatsPerBar := tracker.MinBeatsPerBar; beatsPerBar <= tracker.MaxBeatsPerBar; beatsPerBar++ {
		beats := newRig(t, synth.Spec{Seconds: 12}, func(c *tracker.Config) { c.BeatsPerBar = beatsPerBar }).playTo(12)
		for _, beat := range beats[len(beats)-8:] {
			if beat.BeatsPerBar != beatsPerBar || beat.BeatInBar < 1 || beat.BeatInBar > beatsPerBar {
				t.Fatalf("with bars of %d, a beat is %d of %d", beatsPerBar, beat.BeatInBar, beat.BeatsPerBar)
			}
		}
	}
}
