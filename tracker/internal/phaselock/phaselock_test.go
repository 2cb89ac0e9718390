package phaselock

import (
	"math"
	"testing"

	"github.com/entrain/entrain/tracker/internal/resonance"
	"github.com/entrain/entrain/tracker/oscillator"
)

type rig struct {
	osc  *oscillator.Oscillator
	loop Loop
}

func newRig(period float64) *rig {
	osc := oscillator.New(period, oscillator.Rates{})
	return &rig{osc, New(osc)}
}

func (r *rig) wait(seconds float64) {
	r.osc.Advance(seconds)
	r.loop.Advance(seconds)
}

func (r *rig) play(period float64, onsets int, holdTempo bool) {
	for range onsets {
		r.wait(period)
		r.loop.Entrain(r.osc.Phase(), 1, holdTempo)
	}
}

func TestEvenOnsetsGiveTheTempoToHundredths(t *testing.T) {
	r := newRig(60.0 / 122)
	if r.play(60.0/123.45, 64, false); math.Abs(60/r.osc.Period()-123.45) > 0.02 || math.Abs(r.osc.Phase()) > 0.004 {
		t.Errorf("%.3f BPM at phase %.4f", 60/r.osc.Period(), r.osc.Phase())
	}
}

func TestALongMemoryStillFollowsAPitchFader(t *testing.T) {
	r := newRig(0.5)
	r.play(0.5, 100, false)
	for beat := range 40 {
		r.play(0.5-0.0005*float64(beat), 1, false)
	}
	if late := r.osc.Phase() * r.osc.Period(); math.Abs(late) > 0.015 {
		t.Errorf("the beat is %.0f ms off", 1000*late)
	}
}

func TestAHeldTempoOnlyCorrectsThePhase(t *testing.T) {
	r := newRig(0.5)
	r.wait(0.02)
	if r.play(0.5, 30, true); r.osc.Period() != 0.5 || math.Abs(r.osc.Phase()) > 0.004 {
		t.Errorf("period %g at phase %.4f", r.osc.Period(), r.osc.Phase())
	}
}

func TestAnOnsetBetweenBeatsMovesNothing(t *testing.T) {
	r := newRig(0.5)
	if r.play(0.125, 1, false); r.osc.Period() != 0.5 || r.osc.Position() != 0.25 {
		t.Errorf("period %g at position %g", r.osc.Period(), r.osc.Position())
	}
}

func TestTightOnsetsLapseAndThenCease(t *testing.T) {
	r := newRig(0.5)
	r.play(0.5, 20, false)
	for _, step := range []struct {
		seconds        float64
		lapsed, ceased bool
	}{{0.4, false, false}, {0.4, true, false}, {2, true, true}} {
		if r.wait(step.seconds); r.loop.Lapsed() != step.lapsed || r.loop.Ceased() != step.ceased {
			t.Fatalf("lapsed %t and ceased %t, want %+v", r.loop.Lapsed(), r.loop.Ceased(), step)
		}
	}
}

func TestTheMapPullsOnlyWhereOnsetsAreNotTight(t *testing.T) {
	for _, onsets := range []int{0, 20} {
		r := newRig(0.5)
		r.play(0.5, onsets, false)
		r.loop.Pull(resonance.Pulse{Period: 0.507, Phase: 0.05})
		if moved := r.osc.Period() > 0.5 && r.osc.Phase() > 0; moved != (onsets == 0) {
			t.Errorf("after %d onsets: period %g at phase %g", onsets, r.osc.Period(), r.osc.Phase())
		}
	}
}
