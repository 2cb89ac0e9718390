package tempo

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/entrain/entrain/dsp"
	"github.com/entrain/entrain/dsp/novelty"
	"github.com/entrain/entrain/tracker/tempo/internal/envelope"
)

const (
	silentPower  = 1e-9 // -90 dBFS: above the dither of 16 bits
	audibleRange = 1e-6 // in power: what lies 60 dB under the loudest moment is not yet the music
	fewestOnsets = 4

	// The flux of steady noise of any colour stays within noiseSwing of its moving average in a share
	// swingQuantile of the frames, and its autocorrelation within chanceRepeat standard errors of zero.
	noiseSwing    = 0.056
	swingQuantile = 0.98
	chanceRepeat  = 4.5
	// So does that of soft strings. The models hear more than the flux, and are believed if the grid has
	// beats for this share of the time.
	heldShare = 0.25

	// In frames.
	attackReach = 2                 // an attack is spread over this many each side
	noiseMemory = dsp.FrameRate / 5 // the flux of noise is unrelated to that of so long ago
	shortestLag = dsp.FrameRate / 4
	longestLag  = 2 * dsp.FrameRate
)

// A screen turns away recordings that hold no rhythm. Every method has a highest peak even in
// noise, and would report it.
type screen struct {
	flux   *novelty.Series
	energy *envelope.Energy
	powers []float64 // one a frame
}

func newScreen(rate int) (*screen, error) {
	flux, err := novelty.NewSeries("flux", rate)
	if err != nil {
		return nil, err
	}
	return &screen{flux: flux, energy: envelope.NewEnergy(rate, dsp.FrameRate, 1)}, nil
}

func (s *screen) hear(mono []float32) {
	s.flux.Append(mono)
	s.powers = s.energy.Append(s.powers, mono)
}

// check returns the reason, if there is one, not to ask a method that needs minSeconds of sound.
// heldSeconds is how long the grid has beats, if its method is the one asked.
func (s *screen) check(minSeconds, heldSeconds float64) error {
	if len(s.powers) == 0 {
		return tooShort(0, minSeconds)
	}
	if floats.Max(s.powers) < silentPower {
		return noTempo("the recording is silent")
	}
	start, end := s.audible()
	seconds := float64(end-start) / dsp.FrameRate
	if seconds < minSeconds {
		return tooShort(seconds, minSeconds)
	}

	onsets, err := s.flux.Onsets("threshold")
	if err != nil {
		return err
	}
	if len(onsets) < fewestOnsets {
		return noTempo("the sound is steady, with fewer than %d onsets", fewestOnsets)
	}
	if heldSeconds >= heldShare*seconds {
		return nil
	}
	swings := detrend(smooth(s.flux.Values[start:end], attackReach), shortestLag)
	if quantile(swings, swingQuantile) < noiseSwing && !repeats(swings) {
		return noTempo("the sound is as steady as noise, with no pulse in it")
	}
	return nil
}

// audible returns the frames between the silence at the start and that at the end.
func (s *screen) audible() (start, end int) {
	least := audibleRange * floats.Max(s.powers)
	for s.powers[start] < least {
		start++
	}
	for end = len(s.powers); s.powers[end-1] < least; {
		end--
	}
	return start, end
}

// repeats reports whether x's autocorrelation is beyond chance at any period of a beat. The
// standard error is Bartlett's.
func repeats(x []float64) bool {
	power := floats.Dot(x, x) / float64(len(x))
	correlation := func(lag int) float64 {
		return floats.Dot(x[lag:], x[:len(x)-lag]) / float64(len(x)-lag) / power
	}
	spread := 1.0
	for lag := 1; lag < noiseMemory; lag++ {
		spread += 2 * math.Pow(correlation(lag), 2)
	}
	for lag := shortestLag; lag <= longestLag; lag++ {
		if correlation(lag) > chanceRepeat*math.Sqrt(spread/float64(len(x)-lag)) {
			return true
		}
	}
	return false
}
