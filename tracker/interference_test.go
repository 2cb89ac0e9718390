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

// mains adds 30 harmonics that fall by a power of their number, at a level in dB below full scale.
func mains(hertz, slope, decibels float64) mishap {
	return func(music *synth.Music, random *rand.Rand) {
		cycle := make([]float32, 4096)
		for harmonic := 1.0; harmonic <= 30; harmonic++ {
			phase := 2 * math.Pi * random.Float64()
			for i := range cycle {
				cycle[i] += float32(math.Sin(2*math.Pi*harmonic*float64(i)/float64(len(cycle))+phase) / math.Pow(harmonic, slope))
			}
		}
		gain, step := float32(gainOf(decibels))/rms(cycle), (hertz+0.03*random.NormFloat64())*float64(len(cycle))/float64(music.Rate)
		for i := range music.Samples {
			music.Samples[i] += gain * cycle[int(float64(i)*step)%len(cycle)]
		}
	}
}

func TestTheBeatStopsWhenMusicGivesWayToHumOrBuzz(t *testing.T) {
	for _, hertz := range []float64{50, 60, 100, 120} {
		for _, slope := range []float64{0.5, 2} {
			forEachSeed(t, fmt.Sprintf("%g Hz, slope %g", hertz, slope), func(random *rand.Rand) scene {
				return scene{
					music:   synth.Spec{Seconds: 24, Rate: 22050},
					mishaps: []mishap{thenNothing(14), mains(hertz, slope, -30-20*random.Float64())},
					expect:  []expectation{keepsTime(5, 1), staysQuiet(17)},
				}
			})
		}
	}
}

func TestAConstantOffsetIsNoMusic(t *testing.T) {
	for _, offset := range []float32{0.001, -0.02, 0.9} {
		add := func(music *synth.Music, _ *rand.Rand) {
			for i := range music.Samples {
				music.Samples[i] = music.Samples[i]/10 + offset
			}
		}
		forEachSeed(t, fmt.Sprint(offset, " alone"), func(*rand.Rand) scene {
			return scene{music: synth.Spec{Seconds: 10, Rate: 16000}, mishaps: []mishap{thenNothing(0), add}, expect: []expectation{staysQuiet(0)}}
		})
		forEachSeed(t, fmt.Sprint(offset, " after music"), func(*rand.Rand) scene {
			return scene{
				music:   synth.Spec{Seconds: 18, Rate: 16000},
				mishaps: []mishap{thenNothing(12), add},
				expect:  []expectation{keepsTime(5, 1), staysQuiet(14)},
			}
		})
	}
}

func TestTheTempoThatIsSentIsThatOfTheBeatsAtTheEdgeOfARange(t *testing.T) {
	agrees := func(_ []synth.Beat, heard []tracker.Event) error {
		if len(heard) < 20 {
			return fmt.Errorf("only %d beats", len(heard))
		}
		var tempi []float64
		for i, beat := range heard[len(heard)-11:][1:] {
			tempi = append(tempi, 60/(beat.T-heard[len(heard)-11+i].T)-beat.BPM)
		}
		if slices.Sort(tempi); math.Abs(tempi[len(tempi)/2]) > 0.3 {
			return fmt.Errorf("the beats come %.1f BPM faster than they say", tempi[len(tempi)/2])
		}
		return nil
	}
	for _, c := range []struct{ low, high, bpm float64 }{{85, 185, 191}, {120, 130, 133}, {120, 130, 136}, {120, 130, 116}, {55, 215, 218}} {
		forEachSeed(t, fmt.Sprint(c), func(*rand.Rand) scene {
			return scene{
				music:  synth.Spec{BPM: c.bpm, Seconds: 20, Rate: 16000},
				tune:   func(config *tracker.Config) { config.MinBPM, config.MaxBPM = c.low, c.high },
				expect: []expectation{agrees},
			}
		})
	}
}
