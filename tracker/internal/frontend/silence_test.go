package frontend

import (
	"math"
	"testing"

	"github.com/entrain/entrain/dsp"
)

func TestSilenceIsToldFromAQuietPassage(t *testing.T) {
	for decibelsDown, want := range map[float64]bool{20: false, 30: false, 38: true, 60: true} {
		detector := newSilenceDetector()
		detector.next(1)
		longest := 0.0
		for range 2 * dsp.FrameRate {
			longest = max(longest, detector.next(math.Pow(10, -decibelsDown/20)))
		}
		if silent := longest > 1.3; silent != want {
			t.Errorf("%g dB under the music: silent is %t, want %t", decibelsDown, silent, want)
		}
	}
}
