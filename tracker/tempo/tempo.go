package tempo

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/entrain/entrain/dsp"
	"github.com/entrain/entrain/dsp/novelty"
	"github.com/entrain/entrain/tracker"
)

// An Estimate is one method's answer, and the evidence for it.
type Estimate struct {
	Method string
	BPM    float64
	// Confidence runs from 0 to 1. The oscillator's is the chance that BPM is within 4% of the truth. Each of the
	// others has its own measure, so compare it only between recordings.
	Confidence float64
	// Varies says that the oscillator found the tempo to move. Nine tenths of the beats then lie between these two.
	Varies                 bool
	SlowestBPM, FastestBPM float64
	// Scores is what the method makes of each tempo that it tried.
	Scores Histogram

	Input     Signal          // all but oscillator: the curve or envelope that was analysed
	Beats     []tracker.Event // oscillator
	Tempogram *Tempogram      // tempogram
	Onsets    []float64       // pulse-train: seconds
	Modes     []Signal        // emd: the deciding cluster's signature, then its strongest modes, over lag
}

// A Signal is a series of evenly spaced values.
type Signal struct {
	Name   string  // a label for a plot, whose wording may change
	Start  float64 // the first value's time, in seconds
	Rate   float64 // values a second
	Values []float64
}

func signalOf(series *novelty.Series) Signal {
	return Signal{Name: series.Name, Start: series.Time(0), Rate: dsp.FrameRate, Values: series.Values}
}

// Options sets an Analyzer up. The zero value runs the oscillator with its defaults.
type Options struct {
	// Methods names those to run, from Methods().
	Methods []string
	// Novelty replaces the curve of oscillator and tempogram (flux) and of pulse-train (percussivity).
	Novelty string
	// MinBPM and MaxBPM, where not 0, replace the ends of the oscillator's range. The other methods'
	// ranges are part of their definitions.
	MinBPM, MaxBPM float64
}

// A method hears the whole recording, and then answers.
type method interface {
	hear(mono []float32)
	estimate() (Estimate, error)
}

type kind struct {
	name       string
	minSeconds float64
	build      func(rate int, options Options) (method, error)
}

var kinds = []kind{
	{"oscillator", oscillatorMinSeconds, newOscillatorMethod},
	{"tempogram", tempogramMinSeconds, newTempogramMethod},
	{"pulse-train", pulseMinSeconds, newPulseTrainMethod},
	{"emd", emdMinSeconds, newEMDMethod},
	{"ami", amiMinSeconds, newAMIMethod},
}

// Methods lists the methods' names. The first is the default, and the most accurate.
func Methods() []string {
	names := make([]string, len(kinds))
	for i, k := range kinds {
		names[i] = k.name
	}
	return names
}

// An Analyzer runs some of the methods over one recording.
type Analyzer struct {
	downmix *dsp.Downmix
	thinner thinner
	mono    []float32
	screen  *screen
	loop    loop
	running map[string]runningMethod
}

type runningMethod struct {
	method
	minSeconds float64
}

// NewAnalyzer returns an Analyzer for sound of that sample rate and count of channels.
func NewAnalyzer(rate, channels int, options Options) (*Analyzer, error) {
	if channels < 1 || channels > tracker.MaxChannels {
		return nil, fmt.Errorf("%d channels is outside 1 to %d", channels, tracker.MaxChannels)
	}
	if rate < tracker.MinRate || rate > tracker.MaxRate {
		return nil, fmt.Errorf("a sample rate of %d Hz is outside %d to %d Hz", rate, tracker.MinRate, tracker.MaxRate)
	}
	a := &Analyzer{downmix: dsp.NewDownmix(rate, channels), thinner: newThinner(rate), running: map[string]runningMethod{}}
	rate /= a.thinner.factor
	a.loop = loop{rate: rate, options: options}
	var err error
	if a.screen, err = newScreen(rate); err != nil {
		return nil, err
	}
	if len(options.Methods) == 0 {
		options.Methods = Methods()[:1]
	}
	for _, name := range options.Methods {
		i := slices.Index(Methods(), name)
		if i < 0 {
			return nil, fmt.Errorf("unknown tempo method %q: choose from %s", name, strings.Join(Methods(), ", "))
		}
		m, err := kinds[i].build(rate, options)
		if err != nil {
			return nil, err
		}
		a.running[name] = runningMethod{m, kinds[i].minSeconds}
	}
	return a, nil
}

// Process hears the next whole sample frames. How the sound is cut into blocks changes nothing.
func (a *Analyzer) Process(interleaved []float32) {
	a.mono = a.thinner.thin(a.downmix.Mix(a.mono[:0], interleaved))
	a.screen.hear(a.mono)
	a.loop.hear(a.mono)
	for _, m := range a.running {
		m.hear(a.mono)
	}
}

// Estimate returns the named method's answer for all that has been heard. The error is a
// *NoTempoError, unless the method was not among the Options.
func (a *Analyzer) Estimate(name string) (Estimate, error) {
	m, ok := a.running[name]
	if !ok {
		return Estimate{}, fmt.Errorf("the tempo method %q was not run", name)
	}
	estimate, err := a.estimate(m)
	if err != nil {
		return Estimate{}, err
	}
	estimate.Method = name
	return estimate, nil
}

func (a *Analyzer) estimate(m runningMethod) (Estimate, error) {
	if _, hasGrid := m.method.(*oscillatorMethod); !hasGrid {
		if err := a.screen.check(m.minSeconds, 0); err != nil {
			return Estimate{}, err
		}
		return m.estimate()
	}
	if estimate, isLoop := a.loop.estimate(); isLoop {
		return estimate, nil
	}
	estimate, err := m.estimate()
	held := secondsOf(estimate.Beats)
	if err = cmp.Or(a.screen.check(m.minSeconds, held), err); err != nil {
		return Estimate{}, err
	}
	start, end := a.screen.audible()
	estimate.Confidence *= held / (held + beatlessWeight*max(float64(end-start)/dsp.FrameRate-held, 0))
	return estimate, nil
}
