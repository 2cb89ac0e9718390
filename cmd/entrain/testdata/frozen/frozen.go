// Package frozen uses each Go name that the manual shows or links, as a user's program would. It is
// compiled, never run. A change that stops it compiling needs an upgrade step in CHANGELOG.md.
package frozen

import (
	"context"
	"io"
	"os"
	"time"

	"github.com/rs/zerolog"

	"github.com/entrain/entrain/configs"
	"github.com/entrain/entrain/dsp/novelty"
	"github.com/entrain/entrain/stream"
	"github.com/entrain/entrain/stream/annotation"
	"github.com/entrain/entrain/stream/device"
	"github.com/entrain/entrain/stream/eeg"
	"github.com/entrain/entrain/stream/file"
	"github.com/entrain/entrain/stream/pace"
	"github.com/entrain/entrain/stream/pipe"
	"github.com/entrain/entrain/stream/record"
	"github.com/entrain/entrain/stream/ring"
	"github.com/entrain/entrain/stream/sink"
	"github.com/entrain/entrain/stream/synth"
	"github.com/entrain/entrain/tracker"
	"github.com/entrain/entrain/tracker/accuracy"
	"github.com/entrain/entrain/tracker/grid"
	"github.com/entrain/entrain/tracker/oscillator"
	"github.com/entrain/entrain/tracker/tempo"
)

// Variables, unlike constants, pin the type of each field and parameter that they are used with.
var (
	ctx      context.Context
	err      error
	ok       bool
	n        int
	count    int64
	x        float64
	text     string
	duration time.Duration
	samples  []float32
	values   []float64
	names    []string
	events   []tracker.Event
	format   stream.Format
	block    stream.Block
	source   stream.Source
)

func tracking(t *tracker.Tracker, line tracker.Timeline, state tracker.State, section tracker.Section) {
	config := tracker.Config{
		MinBPM: x, MaxBPM: x, StartBPM: x, Novelty: text, Agility: x, Sensitivity: x, BeatsPerBar: n, Classic: ok, Band: ok,
		Lead: duration, Sections: ok, Levels: ok,
	}
	config, err = tracker.DefaultConfig(), config.Validate()
	t, err = tracker.New(n, n, config)
	events = t.Disconnect(t.Skip(t.Process(events, samples), count))

	levels := tracker.Levels{Bass: x, Mid: x, High: x}
	event := tracker.Event{
		Type: tracker.BeatEvent, T: x, N: count, BPM: x, Confidence: x, Kappa: x, Changed: ok,
		BeatInBar: n, BeatsPerBar: n, BarInPhrase: n, State: state, Strength: x, Section: section, Levels: levels,
	}
	_ = []tracker.EventType{tracker.TempoEvent, tracker.StateEvent, tracker.OnsetEvent, tracker.SectionEvent, tracker.LevelsEvent}
	_ = []tracker.State{tracker.Silent, tracker.Searching, tracker.Locked, tracker.Coasting, tracker.Disconnected}
	_ = []tracker.Section{tracker.NoSection, tracker.Break, tracker.Drop, tracker.Resume}
	names, ok = []string{event.Type.String(), state.String(), section.String()}, state.Beating()

	_ = tracker.Timeline{
		Now: x, State: state, NextN: count, NextT: x, Period: x, Confidence: x, Kappa: x, Novelty: x, Held: ok, Manual: ok,
		BeatInBar: n, BeatsPerBar: n, BarInPhrase: n, Section: section, Levels: levels,
		Overrides: tracker.Overrides{TempoFactor: x, Nudge: x, Tapped: ok, BarMarked: ok, PhraseMarked: ok},
	}
	line = t.Timeline()
	values = []float64{line.BPM(), line.BeatAt(x), line.TimeOf(x)}

	t.Tap(x)
	_ = []error{t.SetBPM(x), t.ExpectSong(x, n), t.Halve(), t.Double(), t.MarkBarStart(x), t.MarkPhraseStart(x)}
	t.Hold(ok)
	t.Nudge(x)
	t.ResetOverrides()
}

func grids(analyzer *grid.Analyzer, g grid.Grid, content []byte) {
	analyzer, err = grid.NewAnalyzer(n, n, tracker.DefaultConfig())
	analyzer.Process(samples)
	g, err = analyzer.Grid()
	err = &grid.NoGridError{Reason: text}

	g = grid.Grid{
		BPM: x, Constant: ok, Confidence: x, Seconds: x,
		Beats:     []grid.Beat{{T: x, BPM: x, Confidence: x, BeatInBar: n, BeatsPerBar: n}},
		Stretches: []grid.Stretch{{Start: x, End: x, FirstBeat: n, Beats: n, BPM: x, Constant: ok}},
	}
	values, names, text = g.Times(), grid.Formats(), grid.Extension(text)
	content, err = grid.Export(text, grid.Recording{Path: text, Grid: g})
}

func oscillating() {
	var o *oscillator.Oscillator = oscillator.New(x, oscillator.Rates{Phase: x, Period: x, Focus: x})
	o.Rates = oscillator.ReferenceRates()
	o.Advance(x)
	o.Entrain(x, x)
	ok = o.EntrainAt(n, n, x)
	values = []float64{o.Phase(), o.Period(), o.Kappa(), o.Pulse(x)}
}

func settings(s configs.Settings, config tracker.Config) {
	s, err = configs.Load(text, text)
	err, config, duration = s.Validate(), s.Tracker, s.Lead
}

func sources(reader io.ReadCloser, buffer *ring.Ring, recording *record.File) {
	format = stream.Format{Rate: n, Channels: n}
	block = stream.Block{Samples: samples, Lost: count, Heard: time.Now(), Disconnected: ok}
	source, err = file.Open(ctx, text)
	source, err = pipe.Open(ctx, text, reader)
	source = pace.Follow(ctx, pace.New(ctx, source))
	err = stream.Each(source, func(stream.Block) error { return stream.ErrCutOff })

	buffer = ring.New(ctx, format, duration)
	source, ok = buffer, buffer.Write(block)
	buffer.End()

	recording, err = record.Create(text, format)
	_ = []error{recording.Write(block), recording.Close()}
}

// A user's own source has exactly these methods.
var _ stream.Source = interface {
	Format() stream.Format
	Read() (stream.Block, error)
	Close() error
}(source)

func capture(input *device.Input, inputs []device.Info) {
	device.ServeIfWorker()
	inputs, err = device.List(ctx)
	input, err = device.Open(ctx, device.Options{Device: text, Channels: n, Rate: n, SystemAudio: ok, Fixed: ok})
	source, inputs[0] = input, input.Info()
	_ = device.Info{Index: n, Name: text, Description: text, API: text, Channels: n, Rate: n, Default: ok, Monitor: ok}
}

func outputs(set *sink.Set, t *tracker.Tracker, config tracker.Config) {
	_ = []sink.Format{sink.JSONL, sink.Times, sink.Text}
	outputs := sink.Config{
		Live: ok, Log: zerolog.Nop(),
		Print:      &sink.Print{To: os.Stdout, Format: sink.JSONL, Events: []tracker.EventType{}, Lead: duration},
		OSC:        []sink.OSC{{Target: text, Resolume: ok}},
		OS2L:       []sink.OS2L{{Target: text}},
		MIDI:       []sink.MIDI{{Port: text}},
		Link:       &sink.Link{Standby: ok},
		Web:        &sink.Web{Address: text, Origins: names, URL: text, Control: ok},
		OSCControl: text,
	}
	config = outputs.Configure(config)
	set, err = sink.Open(outputs)
	set.Control(t)
	err = set.Publish(events, stream.Snapshot{Timeline: t.Timeline(), Heard: time.Now()})
	duration, err = set.MaxLead(), set.Close()
	<-set.Done()
}

func onsets(curve novelty.Curve, picker novelty.Picker, series *novelty.Series) {
	names = append(novelty.Names(), novelty.PickerNames()...)
	curve, err = novelty.New(text, n)
	picker, err = novelty.NewPicker(text, text)
	x, n, ok = curve.Delay(), picker.Lag(), picker.Next(curve.Next(samples))

	series, err = novelty.NewSeries(text, n)
	series.Append(samples)
	values, x = series.Values, series.Time(n)
	values, err = series.Onsets(text)
}

func tempi(analyzer *tempo.Analyzer, estimate tempo.Estimate, gram *tempo.Tempogram) {
	analyzer, err = tempo.NewAnalyzer(n, n, tempo.Options{Methods: tempo.Methods(), MinBPM: x, MaxBPM: x, Novelty: text})
	analyzer.Process(samples)
	estimate, err = analyzer.Estimate(text)
	err = &tempo.NoTempoError{Reason: text}

	signal, histogram := tempo.Signal{Name: text, Rate: x, Start: x, Values: values}, tempo.Histogram{BPM: values, Score: values}
	estimate = tempo.Estimate{
		Method: text, BPM: x, Confidence: x, Input: signal, Modes: []tempo.Signal{}, Scores: histogram, Beats: events, Onsets: values,
		Tempogram: &tempo.Tempogram{BPM: values, Time: values, Rows: [][]float64{}},
	}

	gram, err = tempo.NewTempogram(values, x)
	histogram = tempo.Fuse(histogram, gram.Histogram())
	x, x, err = histogram.Best()
	histogram.Peaks()[0] = tempo.Peak{BPM: x, Score: x}
}

func brainWaves(recording eeg.Recording) {
	recording, err = eeg.Read(text, eeg.Options{Rate: x, Channels: []int{}, Weights: values, WeightNames: names, Trials: ok})
	_ = eeg.Recording{Rate: x, Channels: names, Trials: []eeg.Trial{{Name: text, Curve: values}}, LeftOut: names, Warnings: names}
}

func scoring(beats []accuracy.Beat) {
	beats, err = annotation.Read(text)
	scores := accuracy.Score(beats, []accuracy.Beat{{T: x, BPM: x, BeatInBar: n, BeatsPerBar: n}})
	values = []float64{scores.F, scores.DownbeatF, scores.CMLt, scores.AMLt, scores.Acc1, scores.Acc2}

	music := synth.Render(synth.Spec{Style: synth.House, Seconds: x, BPM: x})
	samples = synth.Room{ReverbSeconds: x, Noise: x, Seed: uint64(0)}.Hear(music.Samples, music.Rate)
}
