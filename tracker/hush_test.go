package tracker

import (
	"math"
	"testing"

	"github.com/entrain/entrain/dsp"
)

func TestHushTellsARoomsNoiseFromAQuietPassage(t *testing.T) {
	for decibelsDown, want := range map[float64]bool{20: false, 30: false, 38: true, 60: true} {
		h := newHush(DefaultConfig().MinBPM)
		h.hear(1)
		silent := false
		for range 2 * dsp.FrameRate {
			silent = h.hear(math.Pow(10, -decibelsDown/20)) || silent
		}
		if silent != want {
			t.Errorf("%g dB under the music: silent is %t, want %t", decibelsDown, silent, want)
		}
	}
}
