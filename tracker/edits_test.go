package tracker_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/entrain/entrain/stream/synth"
	"github.com/entrain/entrain/tracker/accuracy"
)

// An edit is what is heard between two tracks.
type edit struct {
	stop    float64 // beats into a bar at which the first track stops
	between func(before []float32, beat int) []float32
	tempo   float64 // of what follows, against the first track's; 0 for the same track
	fade    float64 // seconds for which the first track goes on under what follows
}

func spin(from, to, seconds float64) func([]float32, int) []float32 {
	return func(before []float32, _ int) []float32 {
		spun, at := make([]float32, int(seconds*setRate)), float64(len(before))-1-max(from, 0)*seconds*setRate
		for i := range spun {
			at += from + (to-from)*float64(i)/float64(len(spun))
			spun[i] = before[int(at)]
		}
		return spun
	}
}

func echoOut(before []float32, beat int) (echoes []float32) {
	for gain := float32(0.7); gain > 0.1; gain *= 0.7 {
		for _, x := range before[len(before)-beat:][:beat*3/4] {
			echoes = append(echoes, gain*x)
		}
	}
	return echoes
}

var edits = map[string]edit{
	"hot cue":   {stop: 3},
	"slam":      {stop: 1, tempo: 1},
	"late slam": {stop: 2.5, tempo: 1},
	"pause":     {stop: 2, between: func(_ []float32, beat int) []float32 { return make([]float32, 5*beat/2) }},
	"stop":      {between: func(_ []float32, beat int) []float32 { return make([]float32, 3*beat/2) }},
	"backspin":  {between: spin(-5, -0.5, 1.3), tempo: 1},
	"brake":     {stop: 2, between: spin(1, 0, 1.1), tempo: 0.9},
	"echo out":  {between: echoOut, tempo: 1.07},
	"odd loop": {between: func(before []float32, beat int) []float32 {
		return slices.Repeat(before[len(before)-4*beat:][:3*beat], 3)
	}},
	"cut":        {stop: 1.3, tempo: 0.94},
	"cross-fade": {stop: 0.6, tempo: 0.85, fade: 4},
}

// perform returns fourteen bars of a track, the edit and what follows, and the time at which the edit ends.
func (e edit) perform(seed uint64) (set *djSet, end float64) {
	set = &djSet{random: rand.New(rand.NewPCG(seed, 4))}
	bpm := 122 + 8*set.random.Float64()
	first, beat := set.track(synth.House, bpm, 20), 60/bpm*setRate
	stop := int((56 + e.stop) * beat)
	set.play(bpm, first[:stop])
	if e.between != nil {
		set.samples = append(set.samples, e.between(set.samples, int(beat))...)
	}
	end, next := set.seconds(), slices.Clone(first[int(32*beat):])
	if e.tempo > 0 {
		bpm *= e.tempo
		next = set.track(synth.Rock, bpm, 12)
	}
	copy(next, crossfade(first[stop:][:int(e.fade*setRate)], next))
	set.play(bpm, next)
	return set, end + e.fade
}

func TestTheBeatAndTheBarAreRightSoonAfterAnEdit(t *testing.T) {
	const beatWithin, barWithin = 4, 9 // seconds
	for name, edit := range edits {
		for seed := range uint64(*sceneSeeds) {
			t.Run(fmt.Sprint(name, ", seed ", seed), func(t *testing.T) {
				t.Parallel()
				set, end := edit.perform(seed)
				found := set.listen(t)
				if f := scoresFrom(end+beatWithin, set.beats, found).F; f < 0.97 {
					t.Errorf("from %d s after the edit, beat F is %.2f", beatWithin, f)
				}
				if f := scoresFrom(end+barWithin, set.beats, found).DownbeatF; f < 0.9 {
					t.Errorf("from %d s after the edit, downbeat F is %.2f", barWithin, f)
				}
			})
		}
	}
}

func TestConfidenceFallsWhileTheBeatIsWrong(t *testing.T) {
	for seed := range uint64(*sceneSeeds) {
		set, end := edits["late slam"].perform(seed)
		before, least := 0.0, 1.0
		for _, beat := range set.listen(t) {
			if beat.T < end {
				before = beat.Confidence
			} else if beat.T < end+3 {
				least = min(least, beat.Confidence)
			}
		}
		if before < 0.9 || least > 0.7 {
			t.Errorf("seed %d: the confidence is %.2f before the slam, and at least %.2f after it", seed, before, least)
		}
	}
}

func TestADropoutLeavesTheCount(t *testing.T) {
	for seed := range uint64(*sceneSeeds) {
		set := &djSet{random: rand.New(rand.NewPCG(seed, 6))}
		set.play(126, set.track(synth.House, 126, 20))
		start := int((20 + 2*set.random.Float64()) * setRate)
		clear(set.samples[start:][:setRate*8/10])
		if breaks := accuracy.NeedlessBreaks(set.beats, countsOf(set.listen(t))); len(breaks) > 0 {
			t.Errorf("seed %d: breaks at %.1f s", seed, breaks)
		}
	}
}
