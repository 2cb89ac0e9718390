package ableton

import (
	"cmp"
	"math"
	"slices"
	"testing"
	"time"

	"github.com/entrain/entrain/stream"
	"github.com/entrain/entrain/stream/sink/internal/hub"
	"github.com/entrain/entrain/tracker"
)

// steady is a timeline in 4/4 at 120 BPM, with a bar's first beat at first seconds.
func steady(first float64) tracker.Timeline {
	return tracker.Timeline{State: tracker.Locked, NextN: 1, NextT: first, Period: 0.5, BeatInBar: 1, BeatsPerBar: 4}
}

// simulate steers a session that starts at 97 BPM for 20 s. It returns the times of the jumps, the
// largest trim, and the session's last tempo and beat.
func simulate(lead time.Duration, timeline func(t float64) tracker.Timeline) (jumps []float64, trim, bpm, beat float64) {
	var s steering
	epoch := time.Unix(1e9, 0)
	bpm, beat = 97, 1.1
	for at := epoch; at.Sub(epoch) < 20*time.Second; at = at.Add(steerEvery) {
		t := at.Sub(epoch).Seconds()
		view := hub.View{Snapshot: stream.Snapshot{Timeline: timeline(t), Heard: epoch}}
		quantum := quantumOf(view)
		c := s.correct(session{at: at, bpm: bpm, phase: beat - quantum*math.Floor(beat/quantum)}, view, lead)
		if c.bpm > 0 {
			bpm, trim = c.bpm, max(trim, math.Abs(c.bpm/120-1))
		}
		if c.force {
			beat, jumps = beat+math.Remainder(c.phase-beat, quantum), append(jumps, t)
		}
		beat += bpm / 60 * steerEvery.Seconds()
	}
	return jumps, trim, bpm, beat
}

func TestThePhaseIsForcedOnlyOnLockingAndWhenTheBarHasMoved(t *testing.T) {
	between := func(from, to float64, line tracker.Timeline) func(float64) tracker.Timeline {
		return func(t float64) tracker.Timeline {
			if from <= t && t < to {
				return line
			}
			return steady(0.3)
		}
	}
	inBarsOf := func(beats int, first float64) tracker.Timeline {
		line := steady(first)
		line.BeatsPerBar = beats
		return line
	}
	otherPhrase := steady(0.3)
	otherPhrase.BarInPhrase = 5
	noBar := steady(0.3)
	noBar.BeatInBar, noBar.BeatsPerBar = 0, 0
	for name, c := range map[string]struct {
		lead     time.Duration
		timeline func(float64) tracker.Timeline
		jumps    []float64
	}{
		"steady":              {0, between(0, 0, noBar), []float64{0}},
		"with a lead":         {40 * time.Millisecond, between(0, 0, noBar), []float64{0}},
		"a shift of 50 ms":    {0, between(5, 99, steady(0.35)), []float64{0}},
		"a short miscount":    {0, between(5, 5.4, steady(0.8)), []float64{0}},
		"a new count":         {0, between(5, 99, steady(0.8)), []float64{0, 5.5}},
		"a cut":               {0, between(5, 99, steady(0.5)), []float64{0, 5.5}},
		"a new phrase":        {0, between(5, 99, otherPhrase), []float64{0}},
		"bars of 2":           {0, between(0, 99, inBarsOf(2, 0.3)), []float64{0}},
		"bars of 12":          {0, between(0, 99, inBarsOf(12, 0.3)), []float64{0}},
		"from 4 beats to 7":   {0, between(4.3, 99, inBarsOf(7, 4.3)), []float64{0, 4.8}},
		"the bar comes later": {0, between(0, 3, noBar), []float64{0, 3}},
		"a pause":             {0, between(5, 9, tracker.Timeline{}), []float64{0}},
	} {
		jumps, trim, bpm, beat := simulate(c.lead, c.timeline)
		off := math.Remainder(beat-(c.timeline(20).BeatAt(20+c.lead.Seconds())-1), float64(c.timeline(20).BeatsPerBar)) * 500
		if !slices.Equal(jumps, c.jumps) || trim > maxTrim+1e-9 || math.Abs(bpm-120) > 0.05 || math.Abs(off) > 0.5 {
			t.Errorf("%s: jumps at %v, want %v; trimmed by %.3f; ends at %.2f BPM, %.1f ms off", name, jumps, c.jumps, trim, bpm, off)
		}
	}
}

func TestWhenTheBeatEndsTheSessionKeepsOurTempoWithoutTheTrim(t *testing.T) {
	_, trim, bpm, _ := simulate(0, func(t float64) tracker.Timeline {
		if t > 5.5 {
			return tracker.Timeline{}
		}
		return steady(0.3 + 0.05*math.Floor(t/5))
	})
	if trim < 0.01 || bpm != 120 {
		t.Errorf("trimmed by %g, and left at %g BPM", trim, bpm)
	}
}

func TestOnlyATempoThatThePeersChoseCountsAsOverridden(t *testing.T) {
	var s steering
	epoch := time.Unix(1e9, 0)
	faster := steady(0.3)
	faster.Period = 0.4
	bpm := 0.0
	for _, step := range []struct {
		name     string
		line     tracker.Timeline
		peers    int
		peersSet float64
		want     bool
	}{
		{"joining, with no beat yet", tracker.Timeline{}, 1, 130, false},
		{"locking", steady(0.3), 1, 0, true},
		{"leading", steady(0.3), 1, 0, false},
		{"our own change", faster, 1, 0, false},
		{"a pause", tracker.Timeline{}, 1, 0, false},
		{"locking again", steady(0.3), 1, 0, false},
		{"a peer's change", steady(0.3), 1, 100, true},
		{"a peer at our tempo", steady(0.3), 1, 120.2, false},
		{"alone", steady(0.3), 0, 100, false},
	} {
		view := hub.View{Snapshot: stream.Snapshot{Timeline: step.line, Heard: epoch}}
		bpm = cmp.Or(step.peersSet, bpm)
		c := s.correct(session{at: epoch, peers: step.peers, bpm: bpm}, view, 0)
		if bpm = cmp.Or(c.bpm, bpm); c.overrides != step.want {
			t.Errorf("%s gave %+v", step.name, c)
		}
	}
}
