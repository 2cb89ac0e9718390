package terminal

import (
	"math"
	"testing"

	"github.com/entrain/entrain/stream/control"
	"github.com/entrain/entrain/stream/synth"
	"github.com/entrain/entrain/tracker"
)

func TestEachKeyMovesTheTrackersTimeline(t *testing.T) {
	const rate, keysAt, askAt = 16000, 10, 10.05
	music := synth.Render(synth.Spec{Seconds: 11, Rate: rate, BPM: 120, Seed: 1})
	// after presses the keys 0.6 s apart, the last at keysAt, as the music plays.
	after := func(keys ...string) tracker.Timeline {
		beats, err := tracker.New(rate, 1, tracker.DefaultConfig())
		if err != nil {
			t.Fatal(err)
		}
		heard := 0
		hearUntil := func(seconds float64) {
			beats.Process(nil, music.Samples[heard:int(seconds*rate)])
			heard = int(seconds * rate)
		}
		for i, key := range keys {
			at := keysAt - 0.6*float64(len(keys)-1-i)
			hearUntil(at)
			_ = control.Command{Name: commandFor(key).Name, At: at}.Apply(beats)
		}
		hearUntil(askAt)
		return beats.Timeline()
	}
	plain := after()
	shift := func(line tracker.Timeline) float64 { return math.Remainder(line.NextT-plain.NextT, plain.Period) }
	marked := after("1")
	toMarked := int(math.Round(marked.BeatAt(keysAt))) - int(marked.NextN)

	for name, c := range map[string]struct{ got, want, within float64 }{
		"untouched": {plain.BPM(), 120, 2},
		"halve":     {after("-").BPM(), 60, 1},
		"double":    {after("+").BPM(), 240, 4},
		"tap":       {after("space", "space", "space").BPM(), 100, 3},
		"earlier":   {shift(after("left")), -0.01, 0.001},
		"later":     {shift(after("right")), 0.01, 0.001},
		"beat one":  {float64((marked.BeatInBar + toMarked + 4) % 4), 1, 0},
	} {
		if !(math.Abs(c.got-c.want) <= c.within) {
			t.Errorf("%s: got %g, want %g", name, c.got, c.want)
		}
	}
	if line := after("p"); !line.Overrides.PhraseMarked || line.BarInPhrase != 1 {
		t.Errorf("p gave %+v", line)
	}
	if line := after("-", "right", "h", "p", "r"); line.Held || line.Overrides != plain.Overrides {
		t.Errorf("r left %+v", line)
	}
	if !after("h").Held || after("h", "h").Held {
		t.Error("h does not turn the hold on and off")
	}
}
