package tracker_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/entrain/entrain/stream/synth"
	"github.com/entrain/entrain/tracker"
	"github.com/entrain/entrain/tracker/accuracy"
)

// Each scene is a situation in which DJs and microphone users see beat trackers fail. The seed picks the
// tempo, the key and the sounds, and every seed should pass: try more with -scene-seeds.

func TestScenes(t *testing.T) {
	steady := keepsTime(accuracy.WarmUp, 2)
	scenes := map[string]scene{
		"exact tempo":  {expect: []expectation{steady, readsTempo(15, 0.1)}},
		"tight timing": {expect: []expectation{steady, landsWithin(10, 0.010)}},
		"quick start":  {music: synth.Spec{Seconds: 10}, expect: []expectation{keepsTime(3.5, 0), readsTempo(0, 5)}},

		"drum and bass": {music: synth.Spec{Style: synth.DrumAndBass}, expect: []expectation{atFullOrHalfTempo(keepsTime(accuracy.WarmUp, 3))}},
		"off-beat bass": {music: synth.Spec{Style: synth.Trance}, expect: []expectation{steady}},
		"breakdown": {
			music:  synth.Spec{Seconds: 42, Breakdown: func(t float64) bool { return t > 18 && t < 33 }},
			expect: []expectation{keepsTime(accuracy.WarmUp, 4)},
		},
		"music stops": {mishaps: []mishap{thenNothing(16), rumbleAndHum(-60)}, expect: []expectation{keepsTime(accuracy.WarmUp, 1), staysQuiet(18)}},

		"dead left channel": {channels: []float64{0, 1}, expect: []expectation{steady}},
		"opposed channels":  {channels: []float64{1, -1}, expect: []expectation{steady}},
		"faint":             {channels: []float64{gainOf(-45)}, expect: []expectation{steady}},
		"overdriven":        {mishaps: []mishap{overloaded}, expect: []expectation{steady}},
		"microphone":        {mishaps: []mishap{acrossANoisyRoom}, expect: []expectation{keepsTime(accuracy.WarmUp, 4)}},
	}
	for _, rate := range []int{8000, 22050, 48000, 96000, 192000} {
		scenes[fmt.Sprint("sample rate ", rate)] = scene{music: synth.Spec{Rate: rate, Seconds: 14}, expect: []expectation{keepsTime(accuracy.WarmUp, 1)}}
	}
	for name, s := range scenes {
		forEachSeed(t, name, func(*rand.Rand) scene { return s })
	}

	forEachSeed(t, "empty room", func(random *rand.Rand) scene {
		return scene{mishaps: []mishap{thenNothing(0), rumbleAndHum(-30 - 20*random.Float64())}, expect: []expectation{staysQuiet(0)}}
	})
	forEachSeed(t, "cut to a faster track", func(random *rand.Rand) scene {
		const cut = 14
		first, jump := 116+8*random.Float64(), 14+12*random.Float64()
		tempo := func(t float64) float64 {
			if t < cut {
				return first
			}
			return first + jump
		}
		return scene{music: synth.Spec{Seconds: 24, Tempo: tempo}, expect: []expectation{keepsTime(cut+3, 0)}}
	})
	forEachSeed(t, "pitch fader", func(random *rand.Rand) scene {
		const start, sweepSeconds, travel = 6, 36, 0.08 // up to a turntable's +8%, and down to its −8%
		bpm := 120 + 8*random.Float64()
		tempo := func(t float64) float64 { return bpm * (1 + travel*math.Sin(2*math.Pi*max(t-start, 0)/sweepSeconds)) }
		return scene{music: synth.Spec{Seconds: 35, Tempo: tempo}, expect: []expectation{steady}}
	})
}

func TestARangeSettlesTheTempoOfDrumAndBass(t *testing.T) {
	forEachSeed(t, "160 to 190", func(*rand.Rand) scene {
		return scene{
			music:  synth.Spec{Style: synth.DrumAndBass, BPM: 174},
			tune:   func(config *tracker.Config) { config.MinBPM, config.MaxBPM = 160, 190 },
			expect: []expectation{keepsTime(accuracy.WarmUp, 2), readsTempo(10, 0.5)},
		}
	})
}

func TestAccuracyOnEveryStyleKeepsItsFloor(t *testing.T) {
	const (
		piecesOfEachStyle = 3
		beatFloor         = 0.95
		downbeatFloor     = 0.88
		styleFloor        = 0.85 // beat F, which is 0.67 at half or double the tempo
	)
	t.Parallel()
	var beatF, downbeatF float64
	styles := synth.Styles()
	for _, style := range styles {
		var styleF, styleDownbeatF float64
		for seed := range uint64(piecesOfEachStyle) {
			played, heard := scene{music: synth.Spec{Style: style}}.perform(t, seed)
			var truth, found []accuracy.Beat
			for _, beat := range played {
				truth = append(truth, accuracy.Beat{T: beat.T, BeatInBar: beat.BeatInBar})
			}
			for _, beat := range heard {
				found = append(found, accuracy.Beat{T: beat.T, BeatInBar: beat.BeatInBar})
			}
			scores := accuracy.Score(truth, found)
			styleF += scores.F / piecesOfEachStyle
			styleDownbeatF += scores.DownbeatF / piecesOfEachStyle
		}
		t.Logf("%v: beat F %.2f, downbeat F %.2f", style, styleF, styleDownbeatF)
		if styleF < styleFloor {
			t.Errorf("%v is below the floor of %.2f", style, styleFloor)
		}
		beatF += styleF / float64(len(styles))
		downbeatF += styleDownbeatF / float64(len(styles))
	}
	if beatF < beatFloor || downbeatF < downbeatFloor {
		t.Errorf("beat F is %.2f and downbeat F %.2f; the floors are %.2f and %.2f", beatF, downbeatF, beatFloor, downbeatFloor)
	}
}

func TestARangeThatHalvesTheTempoKeepsTheStrongBeats(t *testing.T) {
	onlyOneAndThree := func(music *synth.Music, _ *rand.Rand) {
		music.Beats = slices.DeleteFunc(music.Beats, func(b synth.Beat) bool { return b.BeatInBar%2 == 0 })
	}
	forEachSeed(t, "70 to 120", func(*rand.Rand) scene {
		return scene{
			music:   synth.Spec{Style: synth.DrumAndBass, BPM: 174},
			mishaps: []mishap{onlyOneAndThree},
			tune:    func(config *tracker.Config) { config.MinBPM, config.MaxBPM = 70, 120 },
			expect:  []expectation{keepsTime(10, 0)},
		}
	})
}

func TestSensitivityKeepsTheBeatFurtherIntoAFade(t *testing.T) {
	fadeOut := func(music *synth.Music, _ *rand.Rand) {
		for i := range music.Samples {
			music.Samples[i] *= float32(gainOf(-2 * float64(i) / float64(music.Rate)))
		}
	}
	beats := func(sensitivity float64) (count int) {
		s := scene{music: synth.Spec{Seconds: 50, Rate: 16000}, mishaps: []mishap{fadeOut, rumbleAndHum(-35)}}
		s.tune = func(config *tracker.Config) { config.Sensitivity = sensitivity }
		for seed := range uint64(3) {
			_, heard := s.perform(t, seed)
			count += len(heard)
		}
		return count
	}
	if keen, wary := beats(2), beats(-2); keen <= wary {
		t.Errorf("%d beats with a sensitivity of 2, and %d with -2", keen, wary)
	}
}

func TestAgilityFollowsASwayingTempo(t *testing.T) {
	rightBeats := func(agility float64) (right float64) {
		s := scene{music: synth.Spec{Tempo: func(t float64) float64 { return 120 + 18*math.Sin(t/1.5) }}}
		s.tune = func(config *tracker.Config) { config.Agility = agility }
		for seed := range uint64(3) {
			truth, heard := s.perform(t, seed)
			var times []float64
			for _, beat := range heard {
				times = append(times, beat.T)
			}
			right += accuracy.FMeasure(synth.Music{Beats: truth}.Times(), times) / 3
		}
		return right
	}
	if agile, stiff := rightBeats(4), rightBeats(-4); agile <= stiff {
		t.Errorf("on a swaying tempo, F is %.2f with an agility of 4, and %.2f with -4", agile, stiff)
	}
}
