package tracker_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/entrain/entrain/stream/synth"
	"github.com/entrain/entrain/tracker"
)

const arrangementRate = 22050

// An arrangement is a piece of 22 bars that a test changes from bar 10 on.
type arrangement struct {
	synth.Music
	spec synth.Spec
}

const changeBar = 10

func arrange(style synth.Style, bpm float64) *arrangement {
	spec := synth.Spec{Style: style, BPM: bpm, Seconds: 22 * 240 / bpm, Rate: arrangementRate, Seed: uint64(bpm)}
	return &arrangement{synth.Render(spec), spec}
}

// at returns the time of some bars after the change begins.
func (a *arrangement) at(bars float64) float64 {
	return a.Beats[0].T + (changeBar+bars)*240/a.spec.BPM
}

func (a *arrangement) span(from, to float64) []float32 {
	return a.Samples[int(a.at(from)*arrangementRate):int(a.at(to)*arrangementRate)]
}

// padOnly leaves out the drums and the bass.
func (a *arrangement) padOnly(from, to float64) {
	a.spec.Breakdown = func(t float64) bool { return t > a.at(from)-0.01 && t < a.at(to)-0.01 }
	a.Music = synth.Render(a.spec)
}

// killBass is a mixer's bass kill: 12 dB an octave below 300 Hz.
func (a *arrangement) killBass(from, to float64) {
	const share = 2 * math.Pi * 300 / arrangementRate
	samples := a.span(from, to)
	for range 2 {
		var low float32
		for i, x := range samples {
			low += share * (x - low)
			samples[i] = x - low
		}
	}
}

func (a *arrangement) turn(decibels, from, to float64) {
	samples, gain := a.span(from, to), float32(math.Pow(10, decibels/20))
	for i := range samples {
		samples[i] *= gain
	}
}

// talk adds syllables of a low voice, as loud as the music was.
func (a *arrangement) talk(from, to float64) {
	random := rand.New(rand.NewPCG(1, 1))
	for syllable := range slices.Chunk(a.span(from, to), arrangementRate/4) {
		pitch, formant := 105+30*random.Float64(), 400+1200*random.Float64()
		for harmonic := pitch; harmonic < 3000; harmonic += pitch {
			off := (harmonic - formant) / 200
			size := 0.1 / (1 + off*off)
			for i := range syllable {
				t := float64(i) / arrangementRate
				syllable[i] += float32(size * max(math.Sin(t*5*math.Pi), 0) * math.Sin(2*math.Pi*harmonic*t))
			}
		}
	}
}

// roomNoise fills the pauses of the talk with the noise of a presenter's room, from 300 Hz to 3 kHz.
func (a *arrangement) roomNoise(from, to float64) {
	random, samples := rand.New(rand.NewPCG(2, 2)), a.span(from, to)
	for hz := 300.0; hz < 3000; hz *= 1.03 {
		phase := 2 * math.Pi * random.Float64()
		for i := range samples {
			samples[i] += float32(0.01 * math.Sin(phase+2*math.Pi*hz*float64(i)/arrangementRate))
		}
	}
}

func sectionTracker(t *testing.T, sections, levels bool) *tracker.Tracker {
	t.Helper()
	cfg := tracker.DefaultConfig()
	cfg.Sections, cfg.Levels = sections, levels
	listener, err := tracker.New(arrangementRate, 1, cfg)
	if err != nil {
		t.Fatal(err)
	}
	return listener
}

func eventsOfType(events []tracker.Event, kind tracker.EventType) []tracker.Event {
	return slices.DeleteFunc(slices.Clone(events), func(e tracker.Event) bool { return e.Type != kind })
}

func TestBreaksAndDrops(t *testing.T) {
	const none, noDrop = -1, 0
	pieces := []*arrangement{arrange(synth.House, 124), arrange(synth.Trance, 138), arrange(synth.Rock, 112)}
	for name, c := range map[string]struct {
		change func(*arrangement)
		drop   float64 // bars after the change, which starts a break unless this is none
	}{
		"a breakdown of eight bars":     {func(a *arrangement) { a.padOnly(0, 8) }, 8},
		"a breakdown of four bars":      {func(a *arrangement) { a.padOnly(0, 4) }, 4},
		"a breakdown of three bars":     {func(a *arrangement) { a.padOnly(0, 3) }, noDrop},
		"a bass kill":                   {func(a *arrangement) { a.killBass(0, 8) }, 8},
		"a bass kill, 40 dB down":       {func(a *arrangement) { a.killBass(0, 8); a.turn(-40, -changeBar, 11) }, 8},
		"a pause before the drop":       {func(a *arrangement) { a.killBass(0, 8); a.turn(-200, 7, 8) }, 8},
		"a stray hit in the break":      {func(a *arrangement) { a.killBass(0, 3); a.killBass(3.25, 8) }, 8},
		"a lone kick late in the break": {func(a *arrangement) { a.killBass(0, 5.5); a.killBass(5.6, 8) }, 8},
		"a pickup before the drop":      {func(a *arrangement) { a.killBass(0, 7.75); a.killBass(7.85, 8) }, 8},
		"gain up in the break":          {func(a *arrangement) { a.killBass(0, 8); a.turn(-14, -changeBar, 5) }, 8},
		"gain down in the break":        {func(a *arrangement) { a.killBass(0, 8); a.turn(-14, 4, 11) }, 8},
		"a bar without bass":            {func(a *arrangement) { a.padOnly(0, 1) }, none},
		"a bar of silence":              {func(a *arrangement) { a.turn(-200, 0, 1) }, none},
		"the music stopping":            {func(a *arrangement) { a.turn(-200, 0, 8) }, none},
		"the gain down and up":          {func(a *arrangement) { a.turn(-24, 0, 8) }, none},
		"the gain up and down":          {func(a *arrangement) { a.turn(20, 0, 4) }, none},
		"talk in a noisy room":          {func(a *arrangement) { a.turn(-24, 0, 8); a.talk(0, 8); a.roomNoise(0, 8) }, none},
		"talk":                          {func(a *arrangement) { a.turn(-18, 0, 8); a.talk(0, 8) }, none},
	} {
		for _, piece := range pieces {
			t.Run(name+"/"+piece.spec.Style.String(), func(t *testing.T) {
				a, listener := *piece, sectionTracker(t, true, false)
				a.Samples = slices.Clone(a.Samples)
				c.change(&a)
				got := eventsOfType(listener.Process(nil, a.Samples[:int(a.at(11)*arrangementRate)]), tracker.SectionEvent)

				type expected struct {
					section  tracker.Section
					from, to float64
				}
				want, last := []expected{{tracker.Break, a.at(1), a.at(2.25)}, {tracker.Drop, a.at(c.drop), a.at(c.drop) + 0.15}}, tracker.Drop
				switch c.drop {
				case none:
					want, last = nil, tracker.NoSection
				case noDrop:
					want[1], last = expected{tracker.Resume, a.at(3), a.at(4.5)}, tracker.NoSection
				}
				if !slices.EqualFunc(got, want, func(e tracker.Event, w expected) bool { return e.Section == w.section && e.T >= w.from && e.T <= w.to }) {
					t.Errorf("got %+v, want %v", got, want)
				}
				if section := listener.Timeline().Section; section != last {
					t.Errorf("the section at the end is %v, want %v", section, last)
				}
			})
		}
	}
}

func TestADropOffTheBarsFirstBeatWaitsForItsSecondKick(t *testing.T) {
	a := arrange(synth.House, 124)
	a.killBass(0, 6.5)
	got := eventsOfType(sectionTracker(t, true, false).Process(nil, a.span(-changeBar, 9)), tracker.SectionEvent)
	if start := a.at(-changeBar); len(got) != 2 || got[1].Section != tracker.Drop || start+got[1].T < a.at(6.65) || start+got[1].T > a.at(6.75)+0.15 {
		t.Errorf("got %+v, want a drop at %.2f", got, a.at(6.75)-start)
	}
}

func TestABreakEndsOnceWhenTheMusicOrTheInputDoes(t *testing.T) {
	a := arrange(synth.House, 124)
	a.killBass(0, 8)
	const long = 10 * arrangementRate
	for name, end := range map[string]func(*tracker.Tracker, []tracker.Event) []tracker.Event{
		"silence": func(r *tracker.Tracker, dst []tracker.Event) []tracker.Event {
			return r.Process(dst, make([]float32, long))
		},
		"a disconnection": func(r *tracker.Tracker, dst []tracker.Event) []tracker.Event { return r.Skip(r.Disconnect(dst), long) },
		"a held beat with no input": func(r *tracker.Tracker, dst []tracker.Event) []tracker.Event {
			r.Hold(true)
			return r.Skip(dst, long)
		},
	} {
		listener := sectionTracker(t, true, true)
		events := end(listener, listener.Process(nil, a.span(-changeBar, 4)))
		got, levels := eventsOfType(events, tracker.SectionEvent), eventsOfType(events, tracker.LevelsEvent)
		if len(got) != 2 || got[0].Section != tracker.Break || got[1].Section != tracker.Resume || listener.Timeline().Section != tracker.NoSection {
			t.Errorf("after %s: %+v", name, got)
		}
		if last := levels[len(levels)-1].Levels; max(last.Bass, last.Mid, last.High) > 0.001 {
			t.Errorf("after %s the levels stay at %+v", name, last)
		}
	}
}

func TestLevelsAreDarkInAQuietRoomBeforeTheFirstSong(t *testing.T) {
	random, room := rand.New(rand.NewPCG(3, 3)), make([]float32, 10*arrangementRate)
	for i := range room {
		room[i] = float32(0.001 * random.NormFloat64())
	}
	listener := sectionTracker(t, false, true)
	if peak := peakLevels(listener.Process(nil, room), 3, 10); peak != (tracker.Levels{}) {
		t.Errorf("the room reads %+v", peak)
	}
	if peak := peakLevels(listener.Process(nil, arrange(synth.House, 124).span(-1, 0)), 10, 12); peak.Bass < 0.7 {
		t.Errorf("the song's first bar reads %+v", peak)
	}
}

// peakLevels returns the highest of each level between two times.
func peakLevels(events []tracker.Event, from, to float64) (peak tracker.Levels) {
	for _, e := range eventsOfType(events, tracker.LevelsEvent) {
		if e.T >= from && e.T < to {
			peak = tracker.Levels{Bass: max(peak.Bass, e.Levels.Bass), Mid: max(peak.Mid, e.Levels.Mid), High: max(peak.High, e.Levels.High)}
		}
	}
	return peak
}

func TestLevelsShowABreakAtAnyGain(t *testing.T) {
	for _, decibels := range []float64{0, -45} {
		a := arrange(synth.House, 124)
		a.killBass(0, 8)
		a.turn(decibels, -changeBar, 11)
		events := sectionTracker(t, false, true).Process(nil, a.Samples[:int(a.at(11)*arrangementRate)])
		if got, want := len(eventsOfType(events, tracker.LevelsEvent)), 30*a.at(11); math.Abs(float64(got)-want) > 1.5 {
			t.Errorf("%d readings, want %.0f", got, want)
		}
		if sections := eventsOfType(events, tracker.SectionEvent); len(sections) > 0 {
			t.Errorf("sections were not asked for: %+v", sections)
		}
		all, full, killed := peakLevels(events, 0, a.at(11)), peakLevels(events, a.at(-2), a.at(0)), peakLevels(events, a.at(1), a.at(8))
		if max(all.Bass, all.Mid, all.High) > 1 || min(full.Bass, full.Mid, full.High) < 0.7 || killed.Bass > 0.25 || killed.High < 0.7 {
			t.Errorf("at %g dB the peaks are %+v in all, %+v before the break and %+v in it", decibels, all, full, killed)
		}
	}
}

func TestLevelsRememberTheMusicThroughSilence(t *testing.T) {
	a, listener := arrange(synth.House, 124), sectionTracker(t, false, true)
	listener.Process(nil, a.span(-changeBar, 0))
	start := listener.Timeline().Now
	events := listener.Process(nil, make([]float32, 45*arrangementRate))
	if peak := peakLevels(events, start+1, math.Inf(1)); !(max(peak.Bass, peak.Mid, peak.High) < 0.001) {
		t.Errorf("silence reads %+v", peak)
	}
	a.turn(-20, 0, 1)
	if peak := peakLevels(listener.Process(nil, a.span(0, 1)), 0, math.Inf(1)); peak.Bass < 0.05 || peak.Bass > 0.2 {
		t.Errorf("music 20 dB down reads %+v", peak)
	}
}

func TestLostSamplesHaveNoLevels(t *testing.T) {
	listener := sectionTracker(t, true, true)
	if during := eventsOfType(listener.Skip(nil, 5*arrangementRate), tracker.LevelsEvent); len(during) > 0 {
		t.Errorf("%d readings of samples that were lost", len(during))
	}
	if after := eventsOfType(listener.Process(nil, make([]float32, arrangementRate)), tracker.LevelsEvent); len(after) != 30 {
		t.Errorf("%d readings in the second after them", len(after))
	}
}

func TestSectionsAndLevelsAllocateNothing(t *testing.T) {
	a, listener := arrange(synth.House, 124), sectionTracker(t, true, true)
	a.killBass(0, 8)
	events, sections := make([]tracker.Event, 0, 4096), 0
	const runs = 3
	if count := testing.AllocsPerRun(runs, func() {
		for _, e := range listener.Process(events, a.Samples) {
			if e.Type == tracker.SectionEvent {
				sections++
			}
		}
	}); count > 0 || sections < 2*runs {
		t.Errorf("%g allocations, with %d section events", count, sections)
	}
}
