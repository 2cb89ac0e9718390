package midi

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/entrain/entrain/stream"
	"github.com/entrain/entrain/stream/sink/internal/hub"
	"github.com/entrain/entrain/tracker"
)

type sent struct {
	t      float64
	status byte
	beats  int // of a Song Position Pointer
}

// steady is a timeline with beat 1 at first seconds, starting a bar of meter beats.
func steady(first, period float64, meter int) tracker.Timeline {
	return tracker.Timeline{State: tracker.Locked, NextN: 1, NextT: first, Period: period, BeatInBar: min(1, meter), BeatsPerBar: meter}
}

// simulate runs a clock without sleeping. It wakes as late as oversleep says.
func simulate(seconds float64, timeline func(t float64) tracker.Timeline, oversleep func(t float64) time.Duration) []sent {
	return simulateClock(&clock{}, seconds, timeline, oversleep)
}

func simulateClock(c *clock, seconds float64, timeline func(t float64) tracker.Timeline, oversleep func(t float64) time.Duration) (all []sent) {
	epoch := time.Unix(1e9, 0)
	for now := epoch; now.Sub(epoch).Seconds() < seconds; {
		t := now.Sub(epoch).Seconds()
		messages, next := c.step(nil, now, hub.View{Snapshot: stream.Snapshot{Timeline: timeline(t), Heard: epoch}})
		for ; len(messages) > 0; messages = messages[1:] {
			m := sent{t: t, status: messages[0]}
			if m.status == songPosition {
				m.beats, messages = (int(messages[1])+int(messages[2])<<7)/4, messages[2:]
			}
			all = append(all, m)
		}
		if now = next; oversleep != nil {
			now = now.Add(oversleep(t))
		}
	}
	return all
}

func timesOf(all []sent, status byte) (times []float64) {
	for _, m := range all {
		if m.status == status {
			times = append(times, m.t)
		}
	}
	return times
}

func gapRange(ticks []float64) (shortest, longest float64) {
	shortest = math.Inf(1)
	for i := 1; i < len(ticks); i++ {
		shortest, longest = min(shortest, ticks[i]-ticks[i-1]), max(longest, ticks[i]-ticks[i-1])
	}
	return shortest, longest
}

func TestEvery24thTickStaysOnItsBeatForAnHour(t *testing.T) {
	const first, period = 0.3, 60 / 127.3
	random := rand.New(rand.NewPCG(1, 2))
	ticks := timesOf(simulate(3600, func(float64) tracker.Timeline {
		return steady(first+0.002*random.NormFloat64(), period, 4)
	}, func(float64) time.Duration { return time.Duration(random.IntN(500)) * time.Microsecond }), tick)

	if want := (3600 - first) / period * ticksPerBeat; math.Abs(float64(len(ticks))-want) > 1 {
		t.Fatalf("%d ticks, want %.0f", len(ticks), want)
	}
	for i := 0; i < len(ticks); i += ticksPerBeat {
		if off := ticks[i] - first - float64(i/ticksPerBeat)*period; math.Abs(off) > 0.005 {
			t.Fatalf("beat %d is %.4f s off", i/ticksPerBeat, off)
		}
	}
}

func TestAPhaseJumpIsTakenUpWithoutBurstOrGap(t *testing.T) {
	const period, even = 0.5, 0.5 / ticksPerBeat
	for _, jump := range []float64{-0.24, -0.05, 0.01, 0.24} {
		ticks := timesOf(simulate(15, func(t float64) tracker.Timeline {
			if t > 5 {
				return steady(0.3+jump, period, 4)
			}
			return steady(0.3, period, 4)
		}, nil), tick)
		if shortest, longest := gapRange(ticks); shortest < 0.89*even || longest > 1.11*even {
			t.Errorf("jump %g: gaps run from %.4f to %.4f s", jump, shortest, longest)
		}
		if got, want := ticks[20*ticksPerBeat], 0.3+jump+20*period; math.Abs(got-want) > 0.001 {
			t.Errorf("jump %g: beat 20 at %.4f, want %.4f", jump, got, want)
		}
	}
}

func TestOversleepingCausesNoBurst(t *testing.T) {
	ticks := timesOf(simulate(12, func(float64) tracker.Timeline { return steady(0.3, 0.5, 4) }, func(t float64) time.Duration {
		if t > 3 && t < 3.02 {
			return 2200 * time.Millisecond
		}
		return 0
	}), tick)
	if shortest, longest := gapRange(ticks); shortest < 0.017 || longest < 2 {
		t.Errorf("gaps run from %.4f to %.4f s", shortest, longest)
	}
	last := ticks[(len(ticks)-1)/ticksPerBeat*ticksPerBeat]
	if off := math.Remainder(last-0.3, 0.5); math.Abs(off) > 0.001 {
		t.Errorf("the last beat is %.4f s off", off)
	}
}

func TestStartComesJustBeforeABarsFirstBeat(t *testing.T) {
	for meter, want := range map[int]float64{2: 1.3, 3: 1.8, 4: 2.3, 7: 3.8, 12: 6.3, 0: 0.3 + barPatience*0.5} {
		all := simulate(10, func(float64) tracker.Timeline { return steady(0.3, 0.5, meter) }, nil)
		at := slices.IndexFunc(all, func(m sent) bool { return m.status == start })
		if len(timesOf(all, start)) != 1 || at%ticksPerBeat != 0 || math.Abs(all[at+1].t-want) > 1e-6 {
			t.Errorf("meter %d: Starts at %v, want one before the tick at %g", meter, timesOf(all, start), want)
		}
	}
}

func TestARecountMovesTheSequencerOnceToTheNearestBar(t *testing.T) {
	otherPhrase := steady(0.3, 0.5, 4)
	otherPhrase.BarInPhrase = 5
	for name, c := range map[string]struct {
		meter    int
		until    float64          // from 5 s until then,
		line     tracker.Timeline // this is the timeline
		restarts []float64
	}{
		"a hot cue on beat 2": {4, 99, steady(-0.2, 0.5, 4), []float64{5.8}},
		"a hot cue on beat 3": {4, 99, steady(1.3, 0.5, 4), []float64{5.3}},
		"a hot cue on beat 4": {4, 99, steady(0.8, 0.5, 4), []float64{6.8}},
		"a slam off the beat": {4, 99, steady(1.04, 0.5, 4), []float64{7.04}},
		"a short miscount":    {4, 6, steady(0.8, 0.5, 4), nil},
		"the phrase alone":    {4, 99, otherPhrase, nil},
		"the bar is lost":     {4, 9, steady(0.3, 0.5, 0), nil},
		"in bars of 2":        {2, 99, steady(0.8, 0.5, 2), []float64{5.8}},
		"in bars of 7":        {7, 99, steady(1.8, 0.5, 7), []float64{5.3}},
		"from 4 beats to 3":   {4, 99, steady(6.3, 0.5, 3), []float64{6.3}},
		"from 3 beats to 4":   {3, 99, steady(6.3, 0.5, 4), []float64{6.3}},
	} {
		all := simulate(30, func(t float64) tracker.Timeline {
			if 5 < t && t < c.until {
				return c.line
			}
			return steady(0.3, 0.5, c.meter)
		}, nil)
		stops := timesOf(all, stop)
		onTheTickBefore := func(at, bar float64) bool { return math.Abs(at+0.5/ticksPerBeat-bar) < 0.1 }
		if !slices.Equal(timesOf(all, carryOn), stops) || !slices.EqualFunc(stops, c.restarts, onTheTickBefore) || len(timesOf(all, start)) != 1 {
			t.Fatalf("%s: got %s; want Stop and Continue just before %v", name, transportOf(all), c.restarts)
		}
		if i := slices.IndexFunc(all, func(m sent) bool { return m.status == songPosition }); len(stops) > 0 {
			played, meter := (stops[0]-timesOf(all, start)[0])/0.5, c.line.BeatsPerBar
			if all[i].beats%meter != 0 || math.Abs(float64(all[i].beats)-played) > float64(meter)/2+0.01 {
				t.Errorf("%s: pointed to beat %d after %.1f", name, all[i].beats, played)
			}
		}
	}
}

func TestSilenceFinishesTheBeatThenStops(t *testing.T) {
	all := simulate(10, func(t float64) tracker.Timeline {
		if t > 5 {
			return tracker.Timeline{State: tracker.Silent}
		}
		return steady(0.3, 0.5, 4)
	}, nil)
	last := all[len(all)-1]
	if ticks := len(timesOf(all, tick)); ticks != 10*ticksPerBeat || last.status != stop || last.t > 5.31 {
		t.Errorf("%d ticks, then %+v", ticks, last)
	}
}

// beatTempi returns the tempo of each 24 ticks.
func beatTempi(ticks []float64) (bpm []float64) {
	for i := ticksPerBeat; i < len(ticks); i += ticksPerBeat {
		bpm = append(bpm, 60/(ticks[i]-ticks[i-ticksPerBeat]))
	}
	return bpm
}

func TestATrackersWobbleDoesNotReachTheTempo(t *testing.T) {
	for _, bpm := range []float64{70, 111, 174} {
		random := rand.New(rand.NewPCG(3, 4))
		var line tracker.Timeline
		ticks := timesOf(simulate(120, func(t float64) tracker.Timeline {
			if beat := math.Ceil(t * bpm / 60); int64(beat) != line.NextN || line.Period == 0 {
				line = steady(beat*60/bpm+0.004*random.NormFloat64(), 60/(bpm+0.3*random.NormFloat64()), 0)
				line.NextN = int64(beat)
			}
			return line
		}, nil), tick)
		tempi := beatTempi(ticks)[16:]
		if off := slices.DeleteFunc(slices.Clone(tempi), func(x float64) bool { return math.Abs(x-bpm) <= 0.5 }); len(off) > len(tempi)/50 {
			t.Errorf("%g BPM runs at %.2f among %d beats", bpm, off, len(tempi))
		}
	}
}

func TestTheClockFollowsAPitchFader(t *testing.T) {
	for _, c := range []struct{ to, seconds float64 }{{130, 0.01}, {110, 4}, {130, 30}, {120.6, 1}} {
		var beat, last float64
		var offs []float64
		clock := &clock{}
		ticks := timesOf(simulateClock(clock, 120, func(t float64) tracker.Timeline {
			bpm := 120 + (c.to-120)*max(0, min(1, (t-20)/c.seconds))
			beat, last = beat+(t-last)*bpm/60, t
			offs = append(offs, math.Abs(math.Remainder(beat-float64(clock.tick)/ticksPerBeat, 1))*60/bpm)
			return steady(t-beat*60/bpm, 60/bpm, 4)
		}, nil), tick)
		tempi := beatTempi(ticks)
		if worst, end := slices.Max(offs), offs[len(offs)-1]; worst > 0.05 || end > 0.001 || math.Abs(tempi[len(tempi)-1]-c.to) > 0.02 {
			t.Errorf("%+v: up to %.3f s off, and in the end %.4f s at %.2f BPM", c, worst, end, tempi[len(tempi)-1])
		}
	}
}
