package tracker

import "github.com/entrain/entrain/dsp"

const (
	muteLoudness = 3e-6 // mean band magnitude near -100 dBFS: only a muted input is quieter
	hushShare    = 0.02 // of the loudest frame lately: 34 dB down
	loudestDecay = 1 - 1.0/(4*dsp.FrameRate)
)

// A hush tells when the input is mute, or has fallen far below what it just was. The model hears that
// too, but takes longer to be sure.
type hush struct {
	patience float64 // seconds
	lasted   float64
	loudest  float64
}

// newHush waits out the gap between a slow metronome's clicks.
func newHush(minBPM float64) hush {
	patience := 1.2 * 60 / min(minBPM, DefaultConfig().MinBPM)
	return hush{patience: patience, lasted: patience}
}

// hear takes a frame's loudness, and reports whether there has been silence for a while.
func (h *hush) hear(loudness float64) bool {
	h.loudest = max(h.loudest*loudestDecay, loudness, muteLoudness)
	if h.lasted += 1.0 / dsp.FrameRate; loudness > max(hushShare*h.loudest, muteLoudness) {
		h.lasted = 0
	}
	return h.lasted >= h.patience
}
