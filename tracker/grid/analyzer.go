package grid

import (
	"slices"

	"github.com/entrain/entrain/dsp"
	"github.com/entrain/entrain/tracker"
	"github.com/entrain/entrain/tracker/internal/frontend"
	"github.com/entrain/entrain/tracker/internal/meter"
	"github.com/entrain/entrain/tracker/internal/prior"
	"github.com/entrain/entrain/tracker/internal/resonance"
)

// A long recording is decoded in windows, so that memory stays bounded. Each is joined to the next in the middle of their overlap.
const (
	windowSteps  = 20 * 60 * dsp.StepRate
	overlapSteps = 2 * 60 * dsp.StepRate
)

// Music may come back anywhere after a silence of stopSeconds, so the map's hazard is then at least stopReset a step.
const stopSeconds, stopReset = 1.0, 0.03

// An Analyzer hears one recording. It is not safe for concurrent use.
type Analyzer struct {
	rate, channels int
	downmix        *dsp.Downmix
	pending        []float32 // less than a sample frame
	mono           []float32 // less than a hop
	samples        int64     // in the frames so far
	frames         int64

	frontend   *frontend.Analyzer
	scorer     resonance.BeatScorer
	summarizer meter.Summarizer
	flux       [4]float64 // the latest values

	window               window
	windowSteps, overlap int
	start                float64 // of the window, in seconds
	settled              []beat  // by earlier windows
	sounded              bool
}

// NewAnalyzer returns an Analyzer for interleaved samples, full scale being ±1. It needs the learned models, so it refuses
// cfg.Classic. The settings that are only about live events have no effect.
func NewAnalyzer(rate, channels int, cfg tracker.Config) (*Analyzer, error) {
	if cfg.Classic {
		return nil, &tracker.ConfigError{Key: "classic", Problem: "has no learned models, which a grid needs; choose another preset"}
	}
	if _, err := tracker.New(rate, channels, cfg); err != nil { // the same limits, in the same words
		return nil, err
	}
	analyzer, err := frontend.New(rate, cfg.Novelty, true)
	if err != nil {
		return nil, err
	}
	belief := resonance.New()
	prior.New(belief, cfg.MinBPM, cfg.MaxBPM)
	return &Analyzer{
		rate: rate, channels: channels, downmix: dsp.NewDownmix(rate, channels), frontend: analyzer,
		scorer: resonance.NewBeatScorer(belief), window: window{config: cfg}, windowSteps: windowSteps, overlap: overlapSteps,
	}, nil
}

// Process hears the next block. How the input is cut into blocks changes nothing.
func (a *Analyzer) Process(interleaved []float32) {
	for len(interleaved) > 0 {
		missing := (int(dsp.HopEnd(a.rate, a.frames)-a.samples)-len(a.mono))*a.channels - len(a.pending)
		taken := interleaved[:min(missing, len(interleaved))]
		interleaved = interleaved[len(taken):]
		isWhole := len(taken) == missing
		if len(a.pending) > 0 {
			taken = append(a.pending, taken...)
		}
		a.mono = a.downmix.Mix(a.mono, taken)
		a.pending = append(a.pending[:0], taken[len(taken)/a.channels*a.channels:]...)
		if isWhole {
			a.samples, a.frames = a.samples+int64(len(a.mono)), a.frames+1
			a.keep(a.frontend.Next(a.mono, float64(a.samples)/float64(a.rate)))
			a.mono = a.mono[:0]
		}
	}
}

func (a *Analyzer) keep(f frontend.Frame) {
	w := &a.window
	var flux float32
	for _, rise := range a.frontend.Flux().Rises() {
		flux += rise
	}
	a.flux[a.frames%int64(len(a.flux))] = float64(flux) / dsp.Bands
	if f.Onset.Strength > 0 {
		w.onsets = append(w.onsets, onset{f.Onset.T - a.start, slices.Max(a.flux[:])})
	}
	if f.Step == nil {
		return
	}
	var reset float64
	if f.Silence > stopSeconds {
		reset = stopReset
	}
	a.sounded = a.sounded || f.Silence == 0
	heard := f.Step.Activations
	w.scores = append(w.scores, a.scorer.Next(heard.Evidence(), reset))
	w.summaries = append(w.summaries, a.summarizer.Next(f.Step))
	w.activity = append(w.activity, activity{float32(heard.Music()), float32(heard.Pulse()), f.Silence > 0})
	if len(w.scores) == a.windowSteps {
		a.slide()
	}
}

// slide settles the window's beats up to the middle of the overlap, and drops what lies before the overlap.
func (a *Analyzer) slide() {
	w, dropped := &a.window, a.windowSteps-a.overlap
	a.settled = a.appendBeats(a.settled, secondsOf(a.windowSteps-a.overlap/2))
	w.scores, w.summaries, w.activity = slices.Delete(w.scores, 0, dropped), slices.Delete(w.summaries, 0, dropped), slices.Delete(w.activity, 0, dropped)
	w.onsets = slices.Delete(w.onsets, 0, w.onsetFrom(secondsOf(dropped)))
	for i := range w.onsets {
		w.onsets[i].t -= secondsOf(dropped)
	}
	a.start += secondsOf(dropped)
}

// appendBeats decodes the window, and appends its beats from where the settled ones end until some time in it.
func (a *Analyzer) appendBeats(beats []beat, until float64) []beat {
	w, scorer := a.window, a.scorer
	for range resonance.LongestBeat {
		w.scores = append(w.scores, scorer.Next(new(resonance.Evidence), 0))
	}
	from := -onLine // a file that starts on a beat may put it a moment before the start
	if a.start > 0 {
		from = a.start + secondsOf(a.overlap/2) - secondsOf(resonance.LongestBeat)
	}
	if len(beats) > 0 {
		last := beats[len(beats)-1]
		from = max(from, last.t+last.period/2)
	}
	for _, b := range w.decode() {
		if b.t += a.start; b.t >= from && b.t < a.start+until {
			beats = append(beats, b)
		}
	}
	return beats
}

// Grid returns the grid of all that has been heard, or a *NoGridError. More may be heard afterwards.
func (a *Analyzer) Grid() (Grid, error) {
	const shortest = 1.0 // seconds
	seconds := float64(a.samples+int64(len(a.mono))) / float64(a.rate)
	switch {
	case seconds < shortest:
		return Grid{}, &NoGridError{"the recording is too short"}
	case !a.sounded:
		return Grid{}, &NoGridError{"the recording is silent"}
	}
	beats := a.appendBeats(slices.Clip(a.settled), seconds-a.start)
	if len(beats) < fewestBeats {
		return Grid{}, &NoGridError{"no music with a beat was heard"}
	}
	return describe(beats, seconds), nil
}
