package frontend

import (
	"math"

	"github.com/entrain/entrain/dsp"
)

const (
	muteLoudness = 3e-6 // mean band magnitude near -100 dBFS: only a muted input is quieter
	silentShare  = 0.02 // of the loudest recent frame: 34 dB down
	loudestDecay = 1 - 1.0/(4*dsp.FrameRate)
)

// A silenceDetector tells when the input is mute, or has fallen far below what it just was. The frame
// model hears that too, but takes longer to be sure.
type silenceDetector struct {
	seconds float64
	loudest float64
}

func newSilenceDetector() silenceDetector { return silenceDetector{seconds: math.Inf(1)} }

// next takes a frame's loudness, and returns for how many seconds there has been silence.
func (d *silenceDetector) next(loudness float64) float64 {
	d.loudest = max(d.loudest*loudestDecay, loudness, muteLoudness)
	if d.seconds += 1.0 / dsp.FrameRate; loudness > max(silentShare*d.loudest, muteLoudness) {
		d.seconds = 0
	}
	return d.seconds
}
