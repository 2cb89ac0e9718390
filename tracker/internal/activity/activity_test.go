package activity

import (
	"cmp"
	"testing"

	"github.com/entrain/entrain/dsp"
	"github.com/entrain/entrain/tracker/oscillator"
)

var (
	beating   = Status{Music: true, Beating: true}
	coasting  = Status{Music: true, Beating: true, Coasting: true}
	searching = Status{Music: true}

	groove = Observation{Music: 4, Pulse: 4, Support: 0.9}
	drone  = Observation{Music: 4, Pulse: -4, Support: 0.2}
	speech = Observation{Music: -4, Pulse: -4, Support: 0.1, OffGrid: 5}
)

func hear(d *Detector, o Observation, seconds float64) Status {
	o.LongestPause = cmp.Or(o.LongestPause, LongestPause(55))
	for range int(seconds * dsp.StepRate) {
		d.Step(o)
	}
	return d.Status()
}

func TestTheStatusFollowsTheMusic(t *testing.T) {
	d := New(0)
	for _, step := range []struct {
		name    string
		heard   Observation
		seconds float64
		want    Status
	}{
		{"speech", speech, 5, Status{}},
		{"a drone", drone, 3, searching},
		{"a groove", groove, 1.5, beating},
		{"a breakdown", drone, 30, coasting},
		{"its return", groove, 1, beating},
		{"a drone for good", drone, 50, searching},
		{"speech again", speech, 2, Status{}},
	} {
		if got := hear(&d, step.heard, step.seconds); got != step.want {
			t.Fatalf("%s gives %+v, want %+v", step.name, got, step.want)
		}
	}
}

func TestAnUncertainBeatIsSentOnlyAfterAWait(t *testing.T) {
	d, unsure := New(0), groove
	unsure.Support = 0.2
	if early, late := hear(&d, unsure, 2), hear(&d, unsure, 3); early != searching || late != beating {
		t.Errorf("after 2 s %+v, and after 5 s %+v", early, late)
	}
}

func TestAGridThatStillFitsOutlastsTalk(t *testing.T) {
	for _, c := range []struct {
		played, offGrid float64
		want            bool
	}{{20, -3.5, true}, {20, 5, false}, {3, -6, false}} {
		d, talk := New(0), speech
		talk.OffGrid = c.offGrid
		hear(&d, groove, c.played)
		if got := hear(&d, talk, 15); got.Beating != c.want {
			t.Errorf("after %g s of music, log odds of %g against the grid give %+v", c.played, c.offGrid, got)
		}
	}
}

func TestNoiseThatFitsTheGridDoesNotKeepTheBeatForLong(t *testing.T) {
	d, noise := New(0), Observation{Music: -2, Pulse: -2, OffGrid: -6}
	hear(&d, groove, 60)
	if got := hear(&d, noise, 18); got != (Status{}) {
		t.Errorf("the status is %+v", got)
	}
}

func TestSilenceEndsTheMusicLaterForSlowerTempi(t *testing.T) {
	for minBPM, want := range map[float64]Status{55: {}, 30: beating} {
		d, gap := New(0), speech
		gap.Silence, gap.LongestPause = 2, LongestPause(minBPM)
		hear(&d, groove, 3)
		if got := hear(&d, gap, 0.1); got != want {
			t.Errorf("down to %g BPM, 2 s of silence gives %+v", minBPM, got)
		}
	}
}

func TestAGridThatStillFitsOutlastsAMutedBar(t *testing.T) {
	for seconds, want := range map[float64]bool{1.7: true, 2: false} {
		d, muted := New(0), Observation{Music: -2, Pulse: -2, Mute: true, OffGrid: -4}
		hear(&d, groove, 10)
		for ; muted.Silence < seconds; muted.Silence += stepSeconds {
			hear(&d, muted, stepSeconds)
		}
		if d.Status().Beating != want {
			t.Errorf("after %g s the status is %+v", seconds, d.Status())
		}
	}
}

func TestMusicThatIsStillHeardIsNoSilence(t *testing.T) {
	d, turnedDown := New(0), groove
	turnedDown.Silence = 3
	hear(&d, groove, 3)
	if got := hear(&d, turnedDown, 1); got != beating {
		t.Errorf("the status is %+v", got)
	}
}

func TestAHeldChordIsNoPauseThoughDoubtfulNoiseIs(t *testing.T) {
	for pulse, want := range map[float64]Status{-2: coasting, -0.5: {}} {
		d := New(0)
		hear(&d, groove, 10)
		if got := hear(&d, Observation{Pulse: pulse}, 15); got != want {
			t.Errorf("log odds of 0 for music and %g for a pulse give %+v", pulse, got)
		}
	}
}

func TestSensitivityAdmitsFainterMusic(t *testing.T) {
	faint := Observation{Music: 2, Pulse: 2, Support: 0.9}
	for sensitivity, want := range map[float64]bool{0: false, 1: true} {
		if d := New(sensitivity); hear(&d, faint, 5).Beating != want {
			t.Errorf("at a sensitivity of %g the status is %+v", sensitivity, d.Status())
		}
	}
}

func TestOnlyEvenClicksOutweighTheModelsDoubt(t *testing.T) {
	for name, c := range map[string]struct {
		gaps []int // steps
		want bool
	}{"even": {[]int{25}, true}, "slow": {[]int{55}, true}, "uneven": {[]int{25, 31, 18, 18, 40}, false}} {
		d, doubt := New(0), Observation{Music: -2, Pulse: -2, Support: 0.9, OffGrid: 5, LongestPause: LongestPause(55)}
		for n := range 12 {
			d.Hear(oscillator.Onset{T: doubt.Time, Strength: 1})
			d.Hear(oscillator.Onset{T: doubt.Time + 0.01*float64(n), Strength: 0.05})
			for range c.gaps[n%len(c.gaps)] {
				doubt.Time += stepSeconds
				d.Step(doubt)
			}
		}
		if d.Status().Beating != c.want {
			t.Errorf("%s clicks give %+v", name, d.Status())
		}
		doubt.Time += 2
		if got := hear(&d, doubt, 3); got.Music {
			t.Errorf("after %s clicks have stopped, the status is %+v", name, got)
		}
	}
}

func TestAFalseStartEndsSoonerThanASong(t *testing.T) {
	pause := speech
	pause.LongestPause = 8
	for played, want := range map[float64]bool{1.5: false, 20: true} {
		d := New(0)
		if !hear(&d, groove, played).Beating || hear(&d, pause, 6).Beating != want || hear(&d, pause, 3).Beating {
			t.Errorf("after %g s of music, beats in the pause should be %t, and should then end", played, want)
		}
	}
}
