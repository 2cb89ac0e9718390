package hypothesis

import (
	"math"
	"testing"

	"github.com/entrain/entrain/tracker/internal/level"
	"github.com/entrain/entrain/tracker/internal/meter"
	"github.com/entrain/entrain/tracker/internal/resonance"
)

var (
	own       = resonance.Pulse{Period: 0.57}
	offBeat   = resonance.Pulse{Period: 0.57, Phase: 0.5}
	double    = resonance.Pulse{Period: 0.285}
	unrelated = resonance.Pulse{Period: 0.43, Phase: 0.2}

	sure   = meter.Reading{Ready: true, OffGrid: -9, OffBeat: -9, Double: -9, Halve: -9}
	unsure = meter.Reading{Ready: true, OffGrid: -0.5, OffBeat: -0.5, Double: -0.5, Halve: -0.5}
)

func mapOn(p resonance.Pulse) *resonance.Map {
	m := resonance.New()
	m.Seat(p, 0.99)
	return m
}

func newSelector() *Selector { return &Selector{Level: level.New(55, 215, 0)} }

func with(r meter.Reading, change func(*meter.Reading)) meter.Reading {
	change(&r)
	return r
}

func TestAMoveNeedsTheSumOfBothStagesOdds(t *testing.T) {
	for name, c := range map[string]struct {
		mode resonance.Pulse
		grid meter.Reading
		want Move
	}{
		"both agree":                         {own, sure, Stay},
		"a syncopated passage":               {offBeat, sure, Stay},
		"a double-time passage":              {double, sure, Stay},
		"a cross rhythm":                     {unrelated, sure, Stay},
		"the off-beat, in doubt":             {offBeat, unsure, OffBeat},
		"twice the tempo, in doubt":          {double, unsure, Double},
		"twice the tempo, when sure":         {own, with(sure, func(r *meter.Reading) { r.Double = 15 }), Double},
		"another grid, in doubt":             {unrelated, unsure, NewGrid},
		"the meter stage alone, when sure":   {own, with(sure, func(r *meter.Reading) { r.OffBeat = 15 }), OffBeat},
		"the meter stage alone, when unsure": {own, with(sure, func(r *meter.Reading) { r.OffBeat = 1 }), Stay},
		"no grid to go to":                   {own, with(sure, func(r *meter.Reading) { r.OffGrid = 9 }), Stay},
		"a level beyond the map":             {own, with(sure, func(r *meter.Reading) { r.Halve = 9 }), Stay},
		"during a replay":                    {unrelated, meter.Reading{}, Stay},
	} {
		if got := newSelector().Select(mapOn(c.mode), own, c.grid); got.Move != c.want {
			t.Errorf("%s: move %d, want %d", name, got.Move, c.want)
		}
	}
}

func TestWhatTheUserPinnedStands(t *testing.T) {
	s := newSelector()
	s.PhasePinned = true
	s.Level.Take(own.Period)
	for mode, want := range map[resonance.Pulse]Move{offBeat: Stay, double: Stay, unrelated: NewGrid} {
		if got := s.Select(mapOn(mode), own, with(unsure, func(r *meter.Reading) { r.Double = 9 })); got.Move != want {
			t.Errorf("a mode at %+v gives move %d, want %d", mode, got.Move, want)
		}
	}
}

func TestARelatedModeSteersAtTheOscillatorsOwnLevel(t *testing.T) {
	faster := resonance.Pulse{Period: 0.28, Phase: 0.1}
	got := newSelector().Select(mapOn(faster), own, sure)
	if got.Move != Stay || math.Abs(got.Period-0.56) > 0.004 || math.Abs(got.Phase-0.05) > 0.01 {
		t.Errorf("the choice is %+v", got)
	}
}
