package tracker_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/entrain/entrain/stream/synth"
	"github.com/entrain/entrain/tracker"
)

// A click gives its sample at some seconds from its start.
type click func(t float64, random *rand.Rand) float64

var clicks = map[string]click{
	"beep":  func(t float64, _ *rand.Rand) float64 { return math.Sin(2*math.Pi*1000*t) * max(1-t/0.05, 0) },
	"tick":  func(t float64, _ *rand.Rand) float64 { return math.Sin(2*math.Pi*2500*t) * math.Exp(-t/0.003) },
	"burst": func(t float64, random *rand.Rand) float64 { return random.NormFloat64() / 2 * math.Exp(-t/0.01) },
	"thump": func(t float64, _ *rand.Rand) float64 { return math.Sin(2*math.Pi*70*t) * math.Exp(-t/0.015) },
}

// onlyClicks puts a click on each beat in place of the music, a louder one on each bar's first.
func onlyClicks(sound click) mishap {
	return func(music *synth.Music, random *rand.Rand) {
		clear(music.Samples)
		for _, beat := range music.Beats {
			gain := 0.3
			if beat.BeatInBar == 1 {
				gain = 0.5
			}
			from := music.Samples[int(beat.T*float64(music.Rate)):]
			for i := range min(len(from), music.Rate/8) {
				from[i] = float32(gain * sound(float64(i)/float64(music.Rate), random))
			}
		}
	}
}

func TestAClickTrackIsFollowed(t *testing.T) {
	for name, sound := range clicks {
		// The fastest may be taken in pairs at first.
		for bpm, from := range map[float64]float64{60: 6, 75: 6, 90: 6, 120: 6, 144: 6, 180: 8} {
			forEachSeed(t, fmt.Sprintf("%s at %g", name, bpm), func(random *rand.Rand) scene {
				s := scene{
					music:   synth.Spec{Seconds: 18, BPM: bpm, Rate: 16000},
					mishaps: []mishap{onlyClicks(sound)},
					expect:  []expectation{keepsTime(from, 0), readsTempo(12, 0.5)},
				}
				if random.IntN(2) == 0 {
					s.mishaps = append(s.mishaps, rumbleAndHum(-60))
				}
				return s
			})
		}
	}
}

// A synthesiser's sync output has one, two or four like pulses a beat. Any of them may be taken for the beat.
func TestEvenPulsesGiveBeats(t *testing.T) {
	for _, perMinute := range []float64{100, 170, 230, 280, 400, 520} {
		for _, height := range []float64{2, -2} {
			forEachSeed(t, fmt.Sprintf("%g of height %g", perMinute, height), func(random *rand.Rand) scene {
				width := 0.002 + 0.013*random.Float64()
				pulses := func(music *synth.Music, random *rand.Rand) {
					for i := range music.Beats {
						music.Beats[i].BeatInBar = 0
					}
					onlyClicks(func(t float64, _ *rand.Rand) float64 { return height * max(math.Copysign(1, width-t), 0) })(music, random)
				}
				return scene{
					music:   synth.Spec{Seconds: 20, BPM: perMinute, Rate: 16000},
					mishaps: []mishap{pulses},
					expect:  []expectation{keepsToEveryNth(10)},
				}
			})
		}
	}
}

// keepsToEveryNth expects beats from a time on, on every true beat, every second or every fourth.
func keepsToEveryNth(from float64) expectation {
	return func(truth []synth.Beat, heard []tracker.Event) (err error) {
		for _, every := range []int{4, 2, 1} {
			for first := range every {
				var kept []synth.Beat
				for i := first; i < len(truth); i += every {
					kept = append(kept, truth[i])
				}
				if err = keepsTime(from, 0)(kept, heard); err == nil {
					return nil
				}
			}
		}
		return err
	}
}

func TestClassicWaitsOutTheSilenceBetweenClicks(t *testing.T) {
	forEachSeed(t, "beep", func(*rand.Rand) scene {
		return scene{
			music:   synth.Spec{Seconds: 14, BPM: 80, Rate: 16000},
			mishaps: []mishap{onlyClicks(clicks["beep"])},
			tune:    func(config *tracker.Config) { config.Classic = true },
			expect:  []expectation{keepsTime(6, 0)},
		}
	})
}

func TestUnevenClicksAreNoBeat(t *testing.T) {
	forEachSeed(t, "ticks", func(random *rand.Rand) scene {
		return scene{
			music:   synth.Spec{Rate: 16000, Tempo: func(float64) float64 { return 60 + 140*random.Float64() }},
			mishaps: []mishap{onlyClicks(clicks["tick"])},
			expect:  []expectation{staysQuiet(0)},
		}
	})
}
