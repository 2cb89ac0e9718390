package tracker_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/entrain/entrain/stream/synth"
	"github.com/entrain/entrain/tracker"
)

func lockedRig(t *testing.T, spec synth.Spec) *rig {
	t.Helper()
	spec.Seconds, spec.BPM = 30, 120
	r := newRig(t, spec, nil)
	r.playTo(8)
	return r
}

func TestHalveAndDouble(t *testing.T) {
	r := lockedRig(t, synth.Spec{})
	r.obey(t, r.Halve())
	r.wantOnTheBeat(t, r.playTo(16), 8, 0)
	r.obey(t, r.Double())
	r.wantOnTheBeat(t, r.playTo(20), 8, 0)
	r.obey(t, r.Double())
	if beats := r.playTo(24); len(beats) < 15 || math.Abs(beats[8].BPM-240) > 1 {
		t.Errorf("doubled: %v", beats)
	}
}

func TestNudgeMovesEveryLaterBeat(t *testing.T) {
	r := lockedRig(t, synth.Spec{})
	r.Nudge(0.05)
	r.wantOnTheBeat(t, r.playTo(16), 16, 0.05)
}

func TestTheSumOfNudgesIsBounded(t *testing.T) {
	r := lockedRig(t, synth.Spec{})
	for range 1000 {
		r.Nudge(0.025)
	}
	r.Nudge(0.05 - tracker.MaxLead.Seconds())
	r.wantOnTheBeat(t, r.playTo(16), 16, 0.05)
}

func TestHoldKeepsTheTempoThroughOtherMusicAndSilence(t *testing.T) {
	r := lockedRig(t, synth.Spec{Tempo: func(t float64) float64 { return 120 + 20*min(math.Floor(t/10), 1) }})
	clear(r.music.Samples[20*r.music.Rate:])
	r.Hold(true)
	beats := r.playTo(26)
	if len(beats) < 35 {
		t.Fatalf("%d beats in 18 s", len(beats))
	}
	for _, beat := range beats {
		if beat.BPM != beats[0].BPM {
			t.Fatalf("the tempo went from %g to %g", beats[0].BPM, beat.BPM)
		}
	}
	r.Hold(false)
	if beats := r.playTo(30); len(beats) > 0 {
		t.Errorf("%d beats in silence, after letting go", len(beats))
	}
}

func TestTapsChooseTheLevel(t *testing.T) {
	r := lockedRig(t, synth.Spec{})
	for _, n := range []int{16, 18, 20, 22} {
		r.playTo(r.music.Beats[n].T)
		r.Tap(r.music.Beats[n].T)
	}
	r.playTo(13)
	r.wantOnTheBeat(t, r.playTo(29), 16, 0)
}

func TestTapsStartTheBeatInSilence(t *testing.T) {
	r := newRig(t, synth.Spec{Seconds: 20}, nil)
	clear(r.music.Samples)
	for _, at := range []float64{2, 2.6, 3.2, 3.8} {
		r.playTo(at)
		r.Tap(at)
	}
	if beats := r.playTo(8); len(beats) < 6 || math.Abs(beats[5].BPM-100) > 0.01 {
		t.Errorf("after taps at 100 BPM: %v", beats)
	}
	if r.playTo(20); r.Timeline().State != tracker.Silent {
		t.Errorf("long after the taps the state is %v", r.Timeline().State)
	}
}

func TestMarkBarStart(t *testing.T) {
	r := lockedRig(t, synth.Spec{})
	marked := r.music.Beats[17] // the second of a bar
	r.playTo(marked.T + 0.08)
	r.obey(t, r.MarkBarStart(marked.T+0.08))
	beats := r.playTo(20)
	r.wantOnTheBeat(t, beats, 22, 0)
	for i, beat := range beats {
		if want := (i+1)%4 + 1; beat.BeatInBar != want {
			t.Fatalf("beat %d after the mark is at place %d", i+1, beat.BeatInBar)
		}
	}
}

func TestMarkPhraseStart(t *testing.T) {
	r := lockedRig(t, synth.Spec{})
	marked := r.music.Beats[18] // the third of a bar
	r.playTo(marked.T + 0.08)
	r.obey(t, r.MarkPhraseStart(marked.T+0.08))
	beats := r.playTo(29)
	r.wantOnTheBeat(t, beats, 39, 0)
	for i, beat := range beats {
		if place, bar := (i+1)%4+1, (i+1)/4%8+1; beat.BeatInBar != place || beat.BarInPhrase != bar {
			t.Fatalf("beat %d after the mark is beat %d of bar %d", i+1, beat.BeatInBar, beat.BarInPhrase)
		}
	}
}

func TestResetUndoesEveryOverride(t *testing.T) {
	r, untouched := lockedRig(t, synth.Spec{}), lockedRig(t, synth.Spec{})
	r.obey(t, r.MarkPhraseStart(r.music.Beats[15].T))
	r.obey(t, r.Halve())
	r.Nudge(0.1)
	r.Hold(true)
	r.playTo(12)
	want := tracker.Overrides{TempoFactor: 0.5, Nudge: 0.1, BarMarked: true, PhraseMarked: true}
	if line := r.Timeline(); line.Overrides != want || !line.Held {
		t.Errorf("the overrides are %+v, and held is %t", line.Overrides, line.Held)
	}
	r.ResetOverrides()
	if line := r.Timeline(); line.Overrides != (tracker.Overrides{TempoFactor: 1}) || line.Held {
		t.Errorf("after the reset the overrides are %+v, and held is %t", line.Overrides, line.Held)
	}
	r.playTo(14)
	untouched.playTo(14)
	beats, wanted := r.playTo(20), untouched.playTo(20)
	r.wantOnTheBeat(t, beats, len(wanted), 0)
	if got, want := beats[0].BeatInBar, wanted[0].BeatInBar; got != want {
		t.Errorf("after the reset the count is at %d, and at %d where it was never marked", got, want)
	}
}

func TestTapsChooseThePhase(t *testing.T) {
	r := lockedRig(t, synth.Spec{})
	const offBeat = 0.25
	for _, beat := range r.music.Beats[16:20] {
		r.playTo(beat.T + offBeat)
		r.Tap(beat.T + offBeat)
	}
	r.playTo(12)
	r.wantOnTheBeat(t, r.playTo(29), 34, offBeat)
	r.ResetOverrides()
	if r.Timeline().Overrides.Tapped {
		t.Error("the taps still stand after a reset")
	}
}

func TestAGivenTempoStandsAgainstTheMusicAndKeepsTheOffset(t *testing.T) {
	for name, give := range map[string]func(*rig){
		"typed": func(r *rig) { r.obey(t, r.SetBPM(100)) },
		"tapped": func(r *rig) {
			for _, at := range []float64{6.8, 7.4, 8} {
				r.Tap(at)
			}
		},
	} {
		r := lockedRig(t, synth.Spec{})
		r.Nudge(0.03)
		give(r)
		for _, beat := range r.playTo(15.9) {
			if math.Abs(beat.BPM-100) > 0.01 {
				t.Fatalf("%s: %.1f BPM at %.1f s", name, beat.BPM, beat.T)
			}
		}
		r.playTo(23)
		r.wantOnTheBeat(t, r.playTo(29), 12, 0.03)
	}
}

func TestTapsGiveBeatsWhileTheInputIsGone(t *testing.T) {
	r := newRig(t, synth.Spec{Seconds: 1}, nil)
	events := r.Disconnect(nil)
	for step := range 600 {
		if step%50 == 0 && step < 200 {
			r.Tap(r.Timeline().Now)
		}
		events = r.Skip(events, int64(r.music.Rate/100))
	}
	if beats := slices.DeleteFunc(events, func(e tracker.Event) bool { return e.Type != tracker.BeatEvent }); len(beats) < 9 {
		t.Errorf("%d beats", len(beats))
	}
}

func TestAControlSaysWhyItHadNoEffect(t *testing.T) {
	idle := newRig(t, synth.Spec{Seconds: 1}, nil)
	if idle.Halve() == nil || idle.Double() == nil || idle.MarkBarStart(0) == nil || idle.MarkPhraseStart(0) == nil || idle.SetBPM(0) == nil {
		t.Error("a control was obeyed with no beat")
	}
	r := lockedRig(t, synth.Spec{})
	r.obey(t, r.Double())
	if err := r.Double(); err == nil || !strings.Contains(err.Error(), "outside the limits") {
		t.Errorf("doubling 240 BPM gives %v", err)
	}
}

func TestMarkingABarWhileHalvedKeepsThePhrase(t *testing.T) {
	r := lockedRig(t, synth.Spec{})
	r.playTo(20)
	r.obey(t, r.Halve())
	r.obey(t, r.MarkBarStart(20))
	if beats := r.playTo(24); beats[0].BarInPhrase == 0 {
		t.Errorf("the beat is %+v", beats[0])
	}
}

func (*rig) obey(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
