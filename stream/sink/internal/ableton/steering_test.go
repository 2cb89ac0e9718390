package ableton

import (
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
		c := s.correct(session{at: at, bpm: bpm, phase: math.Mod(beat+12, quantum)}, view, lead)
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
		"a short miscount":    {0, between(5, 6.5, steady(0.8)), []float64{0}},
		"a new count":         {0, between(5, 99, steady(0.8)), []float64{0, 7}},
		"a cut":               {0, between(5, 99, steady(0.5)), []float64{0, 7}},
		"the bar comes later": {0, between(0, 3, noBar), []float64{0, 3}},
		"a pause":             {0, between(5, 9, tracker.Timeline{}), []float64{0}},
	} {
		jumps, trim, bpm, beat := simulate(c.lead, c.timeline)
		off := math.Remainder(beat-(c.timeline(20).BeatAt(20+c.lead.Seconds())-1), 4) * 500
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
