package tracker_test

import (
	"math"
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
	r.Halve()
	r.wantOnTheBeat(t, r.playTo(16), 8, 0)
	r.Double()
	r.wantOnTheBeat(t, r.playTo(20), 8, 0)
	r.Double()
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
	r.MarkBarStart(marked.T + 0.08)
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
	r.MarkPhraseStart(marked.T + 0.08)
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
	r.MarkPhraseStart(r.music.Beats[15].T)
	r.Halve()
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
