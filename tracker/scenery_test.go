package tracker_test

import (
	"cmp"
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/entrain/entrain/stream/synth"
	"github.com/entrain/entrain/tracker"
	"github.com/entrain/entrain/tracker/accuracy"
)

var sceneSeeds = flag.Int("scene-seeds", 2, "how many seeds to play each scene with")

// A scene is some music, what befalls it on its way to the tracker, and what the user then expects.
type scene struct {
	music    synth.Spec // 30 s of house unless it says otherwise
	mishaps  []mishap
	channels []float64 // the gain of each; nil for mono
	tune     func(*tracker.Config)
	expect   []expectation
}

type (
	mishap      func(music *synth.Music, random *rand.Rand)
	expectation func(truth []synth.Beat, heard []tracker.Event) error
)

// perform plays the scene to a tracker as a 16-bit input would, and returns the true beats and the tracker's.
func (s scene) perform(t *testing.T, seed uint64) (truth []synth.Beat, heard []tracker.Event) {
	t.Helper()
	s.music.Seed, s.music.Seconds = seed, cmp.Or(s.music.Seconds, 30)
	music, random := synth.Render(s.music), rand.New(rand.NewPCG(seed, 2))
	for _, befall := range s.mishaps {
		befall(&music, random)
	}
	if s.channels == nil {
		s.channels = []float64{1}
	}
	input := make([]float32, 0, len(s.channels)*len(music.Samples))
	for _, x := range music.Samples {
		for _, gain := range s.channels {
			input = append(input, float32(math.RoundToEven(gain*float64(x)*math.MaxInt16)/math.MaxInt16))
		}
	}
	config := tracker.DefaultConfig()
	if s.tune != nil {
		s.tune(&config)
	}
	listener, err := tracker.New(music.Rate, len(s.channels), config)
	if err != nil {
		t.Fatal(err)
	}
	return music.Beats, slices.DeleteFunc(listener.Process(nil, input), func(e tracker.Event) bool { return e.Type != tracker.BeatEvent })
}

// forEachSeed runs a scene that is staged anew for each seed.
func forEachSeed(t *testing.T, name string, stage func(random *rand.Rand) scene) {
	for seed := range uint64(*sceneSeeds) {
		t.Run(fmt.Sprintf("%s/seed %d", name, seed), func(t *testing.T) {
			t.Parallel()
			s := stage(rand.New(rand.NewPCG(seed, 1)))
			truth, heard := s.perform(t, seed)
			for _, check := range s.expect {
				if err := check(truth, heard); err != nil {
					t.Error(err)
				}
			}
		})
	}
}

func gainOf(decibels float64) float64 { return math.Pow(10, decibels/20) }

// thenNothing stops the music, or keeps it from starting, and leaves the input open.
func thenNothing(seconds float64) mishap {
	return func(music *synth.Music, _ *rand.Rand) {
		clear(music.Samples[int(seconds*float64(music.Rate)):])
		music.Beats = slices.DeleteFunc(music.Beats, func(b synth.Beat) bool { return b.T >= seconds })
	}
}

// rumbleAndHum adds ventilation and the mains, equally loud, at a level in dB below full scale.
func rumbleAndHum(decibels float64) mishap {
	const rumbleHz, humHz = 200, 60
	return func(music *synth.Music, random *rand.Rand) {
		radians := 2 * math.Pi / float64(music.Rate)
		pull, rumble, level := rumbleHz*radians, 0.0, gainOf(decibels)
		for i := range music.Samples {
			rumble += pull * (random.NormFloat64()/math.Sqrt(pull) - rumble) // of variance ½, as a sine's is
			music.Samples[i] += float32(level * (rumble + math.Sin(humHz*radians*float64(i))))
		}
	}
}

// overloaded drives a converter that has a DC offset far into clipping.
func overloaded(music *synth.Music, _ *rand.Rand) {
	const drive, offset = 10, -0.15
	for i, x := range music.Samples {
		music.Samples[i] = min(max(drive*x+offset, -1), 1)
	}
}

func acrossANoisyRoom(music *synth.Music, random *rand.Rand) {
	music.Samples = synth.Room{ReverbSeconds: 1, Noise: gainOf(-6), Seed: random.Uint64()}.Hear(music.Samples, music.Rate)
}

// keepsTime expects each true beat from a time on to be announced, and nothing between them, with
// at most so many slips. A missing beat is one slip, and a misplaced one is two.
func keepsTime(from float64, slips int) expectation {
	return func(truth []synth.Beat, heard []tracker.Event) error {
		var due, sent []float64
		for _, beat := range truth[:len(truth)-1] { // the input may end on the last
			if beat.T >= from {
				due = append(due, beat.T)
			}
		}
		for _, beat := range heard {
			if beat.T >= due[0]-accuracy.Window && beat.T <= due[len(due)-1]+accuracy.Window {
				sent = append(sent, beat.T)
			}
		}
		right := len(slices.DeleteFunc(accuracy.Hits(due, sent), func(hit bool) bool { return !hit }))
		if missed, stray := len(due)-right, len(sent)-right; missed+stray > slips {
			return fmt.Errorf("from %g s, %d of %d beats were missed and %d were stray", from, missed, len(due), stray)
		}
		return nil
	}
}

// atFullOrHalfTempo lets the tracker meet an expectation on every second beat instead.
func atFullOrHalfTempo(check expectation) expectation {
	return func(truth []synth.Beat, heard []tracker.Event) error {
		for parity := range 2 {
			if check(slices.DeleteFunc(slices.Clone(truth), func(b synth.Beat) bool { return b.BeatInBar%2 == parity }), heard) == nil {
				return nil
			}
		}
		return check(truth, heard)
	}
}

// readsTempo expects each beat from a time on to carry the steady tempo, give or take so many BPM.
func readsTempo(from, giveOrTake float64) expectation {
	return func(truth []synth.Beat, heard []tracker.Event) error {
		for _, beat := range heard {
			if beat.T >= from && math.Abs(beat.BPM-truth[0].BPM) > giveOrTake {
				return fmt.Errorf("the beat at %.1f s says %.2f BPM, want %.2f ± %g", beat.T, beat.BPM, truth[0].BPM, giveOrTake)
			}
		}
		return nil
	}
}

// landsWithin expects 19 beats in 20, from a time on, within so many seconds of the steady grid.
func landsWithin(from, seconds float64) expectation {
	return func(truth []synth.Beat, heard []tracker.Event) error {
		var offsets []float64
		for _, beat := range heard {
			if beat.T >= from {
				offsets = append(offsets, math.Abs(math.Remainder(beat.T-truth[0].T, 60/truth[0].BPM)))
			}
		}
		slices.Sort(offsets)
		if kept := offsets[:len(offsets)-len(offsets)/20]; len(kept) > 0 && slices.Max(kept) > seconds {
			return fmt.Errorf("19 beats in 20 are within %.1f ms, want %g", 1000*slices.Max(kept), 1000*seconds)
		}
		return nil
	}
}

func staysQuiet(from float64) expectation {
	return func(_ []synth.Beat, heard []tracker.Event) error {
		if i := slices.IndexFunc(heard, func(e tracker.Event) bool { return e.T >= from }); i >= 0 {
			return fmt.Errorf("%d beats came with no music, the first at %.1f s", len(heard)-i, heard[i].T)
		}
		return nil
	}
}
