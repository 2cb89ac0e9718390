package tracker_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/entrain/entrain/stream/synth"
	"github.com/entrain/entrain/tracker"
)

// A rig plays music to a tracker, a frame at a time.
type rig struct {
	*tracker.Tracker
	music  synth.Music
	played int
	events []tracker.Event
}

func newRig(t testing.TB, spec synth.Spec, change func(*tracker.Config)) *rig {
	t.Helper()
	cfg := tracker.DefaultConfig()
	if change != nil {
		change(&cfg)
	}
	spec.Rate = 22050
	tr, err := tracker.New(spec.Rate, 1, cfg)
	if err != nil {
		t.Fatal(err)
	}
	return &rig{Tracker: tr, music: synth.Render(spec)}
}

// playTo plays up to some seconds, and returns the beats that this announced.
func (r *rig) playTo(seconds float64) []tracker.Event {
	end, before := int(seconds*float64(r.music.Rate)), len(r.events)
	r.events = r.Process(r.events, r.music.Samples[r.played:end])
	r.played = end
	return slices.DeleteFunc(slices.Clone(r.events[before:]), func(e tracker.Event) bool { return e.Type != tracker.BeatEvent })
}

// wantOnTheBeat fails unless there are about as many beats as wanted, all near true ones shifted by late seconds.
func (r *rig) wantOnTheBeat(t *testing.T, beats []tracker.Event, want int, late float64) {
	t.Helper()
	if len(beats) < want-1 || len(beats) > want+1 {
		t.Fatalf("%d beats, want %d", len(beats), want)
	}
	for _, beat := range beats {
		if !slices.ContainsFunc(r.music.Beats, func(b synth.Beat) bool { return math.Abs(b.T+late-beat.T) < 0.02 }) {
			t.Fatalf("the beat at %.3f s is off the grid", beat.T)
		}
	}
}

func stereo(mono []float32) []float32 {
	both := make([]float32, 0, 2*len(mono))
	for _, sample := range mono {
		both = append(both, sample, -sample/2)
	}
	return both
}

func TestBlockSizesChangeNothing(t *testing.T) {
	rng := rand.New(rand.NewPCG(7, 7))
	for _, rate := range []int{8000, 22050, 44100, 96000} {
		samples := stereo(synth.Render(synth.Spec{Seconds: 7, Rate: rate, Seed: uint64(rate)}).Samples)
		cfg := tracker.DefaultConfig()
		cfg.Classic = rate == 8000
		hear := func(size func() int) (events []tracker.Event) {
			tr, err := tracker.New(rate, 2, cfg)
			if err != nil {
				t.Fatal(err)
			}
			for rest := samples; len(rest) > 0; {
				n := min(size(), len(rest))
				events, rest = tr.Process(events, rest[:n]), rest[n:]
			}
			return events
		}
		want := hear(func() int { return len(samples) })
		if !slices.ContainsFunc(want, func(e tracker.Event) bool { return e.Type == tracker.BeatEvent }) {
			t.Fatalf("no beats at %d Hz", rate)
		}
		for _, longest := range []int{4, 300, 50_000} {
			if !slices.Equal(hear(func() int { return rng.IntN(longest) }), want) {
				t.Errorf("at %d Hz, blocks of up to %d samples give other events", rate, longest)
			}
		}
	}
}

func TestBeatsAreAnnouncedBeforeTheySound(t *testing.T) {
	for _, lead := range []time.Duration{0, 50 * time.Millisecond, 700 * time.Millisecond} {
		r := newRig(t, synth.Spec{Seconds: 14, BPM: 120}, func(c *tracker.Config) { c.Lead = lead })
		var beats []tracker.Event
		for now := 0.002; now < 12; now += 0.002 {
			for _, beat := range r.playTo(now) {
				if beat.T-now < lead.Seconds()-0.003 {
					t.Fatalf("with a lead of %v, the beat at %.3f s came at %.3f s", lead, beat.T, now)
				}
				if now > 6 {
					beats = append(beats, beat)
				}
			}
		}
		r.wantOnTheBeat(t, beats, 12, 0)
	}
}

func TestNothingIsAllocated(t *testing.T) {
	for _, change := range []func(*tracker.Config){
		nil,
		func(c *tracker.Config) { c.Classic = true },
		func(c *tracker.Config) { c.Novelty, c.StartBPM = "hfc", 125 },
	} {
		spec := synth.Spec{Seconds: 16, Breakdown: func(t float64) bool { return t > 11 }}
		// AllocsPerRun warms up with a run that it does not count, so the second tracker is the one on trial.
		rigs, events := []*rig{newRig(t, spec, change), newRig(t, spec, change)}, make([]tracker.Event, 0, 1024)
		allocations := testing.AllocsPerRun(1, func() {
			r := rigs[0]
			rigs = rigs[1:]
			for block := range slices.Chunk(r.music.Samples, 256) {
				r.Process(events, block)
				r.Timeline()
			}
			r.Skip(r.Disconnect(events), 100_000)
		})
		if allocations != 0 {
			t.Errorf("%v allocations", allocations)
		}
	}
}

func TestWildSamplesDoNoLastingHarm(t *testing.T) {
	r := newRig(t, synth.Spec{Seconds: 16, BPM: 120}, nil)
	for i := range 2000 {
		r.music.Samples[5*r.music.Rate+i] = []float32{float32(math.NaN()), float32(math.Inf(1)), -1e30}[i%3]
	}
	r.playTo(9)
	r.wantOnTheBeat(t, r.playTo(15), 12, 0)
}

func TestTheBeatReturnsAfterLostSamples(t *testing.T) {
	r := newRig(t, synth.Spec{Seconds: 22, BPM: 120}, nil)
	r.playTo(10)
	r.events = r.Skip(r.events, int64(2*r.music.Rate))
	r.played += 2 * r.music.Rate
	r.playTo(15)
	r.wantOnTheBeat(t, r.playTo(21), 12, 0)

	var last tracker.Event
	for _, e := range r.events {
		if e.Type != tracker.BeatEvent {
			continue
		}
		if e.T <= last.T || e.N <= last.N || e.T > 10.1 && e.T < 12 {
			t.Fatalf("beat %d at %.3f s follows beat %d at %.3f s", e.N, e.T, last.N, last.T)
		}
		last = e
	}
}

func TestADayAwayIsSkippedAtOnce(t *testing.T) {
	r := newRig(t, synth.Spec{Seconds: 16, BPM: 120}, nil)
	r.playTo(6)
	r.Disconnect(nil)
	const day = 24 * 60 * 60
	if events := r.Skip(nil, int64(day*r.music.Rate)); len(events) > 0 || r.Timeline().State != tracker.Disconnected {
		t.Fatalf("while away: %v, and the state is %v", events, r.Timeline().State)
	}
	r.playTo(10)
	r.wantOnTheBeat(t, r.playTo(15), 10, day)
}

func TestATempoIsToldOnceAndAgainWhenItMoves(t *testing.T) {
	r := newRig(t, synth.Spec{Seconds: 40, Tempo: func(t float64) float64 { return 124 + 3*min(max(t-25, 0)/4, 1) }}, nil)
	r.playTo(40)
	var told []tracker.Event
	for _, e := range r.events {
		if e.Type == tracker.TempoEvent {
			if told = append(told, e); e.T > 10 && e.T < 25 {
				t.Errorf("a steady tempo was told again at %.1f s, as %.2f", e.T, e.BPM)
			}
		}
	}
	if len(told) < 2 || math.Abs(told[len(told)-1].BPM-127) > 0.4 {
		t.Errorf("told %v", told)
	}
}

func TestAFirstGuessChoosesTheLevel(t *testing.T) {
	for _, bpm := range []float64{87, 174} {
		r := newRig(t, synth.Spec{Style: synth.DrumAndBass, Seconds: 16, BPM: 174}, func(c *tracker.Config) { c.StartBPM = bpm })
		beats := r.playTo(16)
		if len(beats) == 0 || math.Abs(beats[len(beats)-1].BPM-bpm) > 1 {
			t.Errorf("from a guess of %g: %v", bpm, beats)
		}
	}
}

func TestImpossibleFormatsAreRefused(t *testing.T) {
	for _, format := range [][2]int{{tracker.MinRate - 1, 1}, {tracker.MaxRate + 1, 1}, {48000, 0}, {48000, tracker.MaxChannels + 1}} {
		if _, err := tracker.New(format[0], format[1], tracker.DefaultConfig()); err == nil {
			t.Errorf("%d Hz with %d channels was accepted", format[0], format[1])
		}
	}
}
