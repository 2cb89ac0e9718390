package tracker_test

import (
	"encoding/binary"
	"fmt"
	"math"
	"math/rand/v2"
	"os/exec"
	"runtime"
	"slices"
	"testing"

	"github.com/entrain/entrain/stream/synth"
	"github.com/entrain/entrain/tracker"
	"github.com/entrain/entrain/tracker/accuracy"
)

const setRate = 22050 // eSpeak NG's

// A djSet is mixed a phrase at a time.
type djSet struct {
	random  *rand.Rand
	samples []float32
	beats   []accuracy.Beat

	beatsPerBar int // that the listener is told
}

// track returns some bars of a new piece, from its first beat.
func (s *djSet) track(style synth.Style, bpm float64, bars int) []float32 {
	seconds := float64(bars) * 240 / bpm
	music := synth.Render(synth.Spec{Style: style, BPM: bpm, Seconds: seconds + 1, Rate: setRate, Seed: s.random.Uint64()})
	return music.Samples[int(music.Beats[0].T*setRate):][:int(seconds*setRate)]
}

// play appends sound that starts a bar.
func (s *djSet) play(bpm float64, sound []float32) {
	for n := 0; (float64(n)+0.1)*60/bpm*setRate < float64(len(sound)); n++ {
		s.beats = append(s.beats, accuracy.Beat{T: s.seconds() + float64(n)*60/bpm, BeatInBar: n%4 + 1})
	}
	s.samples = append(s.samples, sound...)
}

func (s *djSet) seconds() float64 { return float64(len(s.samples)) / setRate }

func crossfade(outgoing, incoming []float32) []float32 {
	blend := make([]float32, min(len(outgoing), len(incoming)))
	for i := range blend {
		progress := float32(i) / float32(len(blend))
		blend[i] = min(2-2*progress, 1)*outgoing[i] + min(2*progress, 1)*incoming[i]
	}
	return blend
}

// talkOver ducks music by 12 dB, under a voice as loud as the music was.
func talkOver(t *testing.T, music []float32) []float32 {
	t.Helper()
	const words = "Are you still with us? The bar closes in twenty minutes, and the last train leaves at ten past three, so find your coats."
	wav, err := exec.Command("espeak-ng", "--stdout", words).Output()
	if err != nil && runtime.GOOS != "linux" {
		t.Skip("needs espeak-ng:", err)
	} else if err != nil {
		t.Fatal("espeak-ng:", err)
	}
	const header = 44
	voice := make([]float32, (len(wav)-header)/2)
	for i := range voice {
		voice[i] = float32(int16(binary.LittleEndian.Uint16(wav[header+2*i:])))
	}
	gain, mixed := rms(music)/rms(voice), make([]float32, len(music))
	for i := range mixed {
		mixed[i] = music[i]/4 + gain*voice[i%len(voice)]
	}
	return mixed
}

func rms(samples []float32) float32 {
	var power float64
	for _, x := range samples {
		power += float64(x * x)
	}
	return float32(math.Sqrt(power / float64(len(samples))))
}

// mixSet returns a set with a blend, a half-time section, talk and a cut, and the time of the cut.
func mixSet(t *testing.T, seed uint64) (set *djSet, cut float64) {
	t.Helper()
	set = &djSet{random: rand.New(rand.NewPCG(seed, 3))}
	bpm := 124 + 14*set.random.Float64()
	first, second := set.track(synth.House, bpm, 24), set.track(synth.Trance, bpm, 32)
	phrase := len(second) / 4
	set.play(bpm, first[:2*phrase])
	set.play(bpm, crossfade(first[2*phrase:], second))
	set.play(bpm, second[phrase:2*phrase])
	set.play(bpm, set.track(synth.Rock, bpm/2, 4))
	set.play(bpm, talkOver(t, second[2*phrase:3*phrase]))
	const cutAfter = 22.35 / 32 // of a phrase: off the beat, and within a bar
	set.play(bpm, second[3*phrase:][:int(cutAfter*float64(phrase))])
	cut, bpm = set.seconds(), bpm*(0.97+0.06*set.random.Float64())
	set.play(bpm, set.track(synth.House, bpm, 20))
	return set, cut
}

// listen returns the beats that a tracker finds in the set.
func (s *djSet) listen(t *testing.T) []tracker.Event {
	t.Helper()
	config := tracker.DefaultConfig()
	config.BeatsPerBar = s.beatsPerBar
	listener, err := tracker.New(setRate, 1, config)
	if err != nil {
		t.Fatal(err)
	}
	return slices.DeleteFunc(listener.Process(nil, s.samples), func(e tracker.Event) bool {
		return e.Type != tracker.BeatEvent || e.T > s.seconds()-accuracy.Window
	})
}

func countsOf(events []tracker.Event) (beats []accuracy.Beat) {
	for _, e := range events {
		beats = append(beats, accuracy.Beat{T: e.T, BeatInBar: e.BeatInBar, BeatsPerBar: e.BeatsPerBar})
	}
	return beats
}

// scoresFrom scores from the first true beat after some seconds.
func scoresFrom(seconds float64, truth []accuracy.Beat, found []tracker.Event) accuracy.Scores {
	truth = truth[slices.IndexFunc(truth, func(b accuracy.Beat) bool { return b.T >= seconds }):]
	return accuracy.Score(truth, slices.DeleteFunc(countsOf(found), func(b accuracy.Beat) bool { return b.T < truth[0].T-accuracy.Window }))
}

func TestADJsSetHasNoNeedlessBreak(t *testing.T) {
	for seed := range uint64(*sceneSeeds) {
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			t.Parallel()
			set, cut := mixSet(t, seed)
			events := set.listen(t)
			found, last := countsOf(events), events[len(events)-1]
			if breaks := accuracy.NeedlessBreaks(set.beats, found); len(breaks) > 0 {
				t.Errorf("needless breaks at %.1f s; the cut is at %.1f s", breaks, cut)
			}
			if scores := accuracy.Score(set.beats, found); scores.F < 0.97 || scores.DownbeatF < 0.9 {
				t.Errorf("beat F is %.2f and downbeat F %.2f, want 0.97 and 0.9", scores.F, scores.DownbeatF)
			}
			// The last track was cued to the start of a phrase.
			sinceCut := slices.DeleteFunc(slices.Clone(set.beats), func(b accuracy.Beat) bool { return b.T < cut-0.001 || b.T > last.T+accuracy.Window })
			if want := (len(sinceCut)-1)/4%4 + 1; (last.BarInPhrase-1)%4+1 != want {
				t.Errorf("the last beat is in bar %d of its phrase, want %d or %d", last.BarInPhrase, want, want+4)
			}
		})
	}
}
