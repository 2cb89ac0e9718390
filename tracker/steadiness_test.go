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

// addSound adds a function of the time to the samples between two times.
func addSound(music *synth.Music, from, until float64, sound func(t float64) float64) {
	rate := float64(music.Rate)
	for i := int(from * rate); i < min(int(until*rate), len(music.Samples)); i++ {
		music.Samples[i] += float32(sound(float64(i)/rate - from))
	}
}

func paces(heard []tracker.Event, from float64) (bpm []float64) {
	for i := 1; i < len(heard); i++ {
		if heard[i].T > from {
			bpm = append(bpm, 60/(heard[i].T-heard[i-1].T))
		}
	}
	slices.Sort(bpm)
	return bpm
}

func TestBeatsEndWhenTheMusicGivesWayToCrackle(t *testing.T) {
	crackle := func(music *synth.Music, random *rand.Rand) {
		for range 25 * 30 {
			at, height := 30*random.Float64(), 0.01*random.NormFloat64()/math.Sqrt(random.ExpFloat64()+0.02)
			addSound(music, at, at+0.001, func(t float64) float64 { return height * math.Cos(2*math.Pi*3000*t) * math.Exp(-t/0.0001) })
		}
	}
	forEachSeed(t, "a record ends", func(*rand.Rand) scene {
		return scene{mishaps: []mishap{thenNothing(16), crackle, rumbleAndHum(-60)}, expect: []expectation{keepsTime(5, 1), staysQuiet(19)}}
	})
}

func TestBeatsGoOnWhenTheVolumeIsTurnedDown(t *testing.T) {
	turnDown := func(music *synth.Music, _ *rand.Rand) {
		for i := range music.Samples {
			music.Samples[i] *= float32(gainOf(-40 * min(max(2*(float64(i)/float64(music.Rate)-15), 0), 1)))
		}
	}
	forEachSeed(t, "by 40 dB", func(*rand.Rand) scene {
		return scene{mishaps: []mishap{turnDown}, expect: []expectation{keepsTime(5, 2)}}
	})
}

func TestASweepInABreakLeavesTheTempo(t *testing.T) {
	for _, hertz := range [][2]float64{{8, 1.2}, {1.5, 10}} {
		sweep := func(music *synth.Music, random *rand.Rand) {
			cycles := 0.0
			addSound(music, 18, 32, func(t float64) float64 {
				cycles += hertz[0] * math.Pow(hertz[1]/hertz[0], t/14) / float64(music.Rate)
				return 0.06 * random.NormFloat64() * math.Pow(1-math.Mod(cycles, 1), 3)
			})
		}
		forEachSeed(t, fmt.Sprint("from ", hertz[0], " Hz"), func(*rand.Rand) scene {
			return scene{
				music:   synth.Spec{Seconds: 44, Rate: 22050, Breakdown: func(t float64) bool { return t > 18 && t < 32 }},
				mishaps: []mishap{sweep}, expect: []expectation{readsTempo(10, 3.5), keepsTime(36, 1)},
			}
		})
	}
}

func TestAnUnchangingGrooveKeepsItsLevelAndItsPace(t *testing.T) {
	steady := func(_ []synth.Beat, heard []tracker.Event) error {
		all, later := paces(heard, 12), paces(heard, 20)
		if span := later[len(later)*19/20] - later[len(later)/20]; span > 2 || all[len(all)-1] > 1.2*all[0] {
			return fmt.Errorf("the pace runs from %.1f to %.1f BPM, and nine beats in ten span %.1f", all[0], all[len(all)-1], span)
		}
		return nil
	}
	for _, style := range []synth.Style{synth.DrumAndBass, synth.Trance} {
		forEachSeed(t, fmt.Sprint(style), func(*rand.Rand) scene {
			return scene{music: synth.Spec{Style: style, Seconds: 45, Rate: 22050}, mishaps: []mishap{acrossANoisyRoom}, expect: []expectation{steady}}
		})
	}
}

func TestTheTempoIsThePaceOfTheBeatsOutsideTheRange(t *testing.T) {
	agrees := func(_ []synth.Beat, heard []tracker.Event) error {
		sent := paces(heard, 8)
		if said, pace := heard[len(heard)-1].BPM, sent[len(sent)/2]; math.Abs(said-pace) > 0.5 {
			return fmt.Errorf("the tempo reads %.1f BPM, and the beats come at %.1f", said, pace)
		}
		return nil
	}
	for _, limits := range [][2]float64{{136, 180}, {78, 112}} {
		forEachSeed(t, fmt.Sprint(limits), func(*rand.Rand) scene {
			return scene{
				music: synth.Spec{BPM: 124, Seconds: 20, Rate: 22050}, expect: []expectation{agrees},
				tune: func(config *tracker.Config) { config.MinBPM, config.MaxBPM = limits[0], limits[1] },
			}
		})
	}
}

// accented puts a beep on each beat in place of the music, no louder but higher on every nth, from the third on.
func accented(every int) mishap {
	return func(music *synth.Music, random *rand.Rand) {
		clear(music.Samples)
		pitch := 700 + 600*random.Float64()
		for n, beat := range music.Beats {
			hertz := pitch
			if n%every == 2%every {
				hertz *= 1.7
			}
			addSound(music, beat.T, beat.T+0.06, func(t float64) float64 { return 0.4 * math.Sin(2*math.Pi*hertz*t) * math.Exp(-t/0.01) })
		}
	}
}

// Chance would find it in a third of the pieces at most. The model misses some pairs of pitches.
func TestAMetronomesAccentIsMostOftenBeatOne(t *testing.T) {
	const pieces = 8
	t.Parallel()
	for every, told := range map[int]int{3: 0, 4: 0, 5: 5, 7: 7} {
		missed := 0
		for seed := range uint64(pieces) {
			s := scene{music: synth.Spec{BPM: 96 + 5*float64(seed), Rate: 16000}, mishaps: []mishap{accented(every)}}
			s.tune = func(config *tracker.Config) { config.BeatsPerBar = told }
			if countsFrom(2+28/every*every, 14, every)(s.perform(t, seed)) != nil {
				missed++
			}
		}
		if missed > pieces/4 {
			t.Errorf("in bars of %d, %d of %d are miscounted", every, missed, pieces)
		}
	}
}

func TestASlowMetronomeIsFollowedWhereTheRangeAllows(t *testing.T) {
	forEachSeed(t, "at 40", func(*rand.Rand) scene {
		return scene{
			music: synth.Spec{BPM: 40, Seconds: 40, Rate: 16000}, mishaps: []mishap{accented(4)},
			tune: func(config *tracker.Config) { config.MinBPM = 35 }, expect: []expectation{keepsTime(17, 0)},
		}
	})
}
