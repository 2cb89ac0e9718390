package tracker

import (
	"slices"
	"testing"

	"github.com/entrain/entrain/dsp"
	"github.com/entrain/entrain/stream/synth"
	"github.com/entrain/entrain/tracker/internal/frontend"
	"github.com/entrain/entrain/tracker/internal/meter"
	"github.com/entrain/entrain/tracker/internal/resonance"
	"github.com/entrain/entrain/tracker/internal/salience"
	"github.com/entrain/entrain/tracker/oscillator"
)

// BenchmarkStages times each stage on what the one before it made of 44.1 kHz stereo, in µs for a second of sound.
func BenchmarkStages(b *testing.B) {
	const rate, seconds, hop = 44100, 20, 44100 / dsp.FrameRate
	mono := synth.Room{ReverbSeconds: 0.5, Noise: 0.1}.Hear(synth.Render(synth.Spec{Seconds: seconds}).Samples, rate)
	var stereo []float32
	for _, sample := range mono {
		stereo = append(stereo, sample, sample/2)
	}

	flux, model, belief := dsp.NewFlux(rate), salience.New(), resonance.New()
	features := dsp.NewFeatures(flux)
	var steps []frontend.Step
	for samples := range slices.Chunk(mono, hop) {
		flux.Next(samples)
		if vector := features.Next(); vector != nil {
			bass, treble := features.Chroma()
			steps = append(steps, frontend.Step{
				Features: slices.Clone(vector), Bass: slices.Clone(bass), Treble: slices.Clone(treble), Activations: new(*model.Next(vector)),
			})
		}
	}
	downmix, mixed, events := dsp.NewDownmix(rate, 2), make([]float32, 0, hop), make([]Event, 0, 1024)
	whole, err := New(rate, 2, DefaultConfig())
	if err != nil {
		b.Fatal(err)
	}

	onsets, err := frontend.New(rate, "flux", false)
	if err != nil {
		b.Fatal(err)
	}

	stage := func(name string, count int, step func(i int)) {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				for i := range count {
					step(i)
				}
			}
			b.ReportMetric(0, "ns/op")
			b.ReportMetric(float64(b.Elapsed().Microseconds())/float64(b.N)/seconds, "µs/s")
		})
	}
	const frames = seconds * dsp.FrameRate
	stage("downmix", frames, func(i int) { downmix.Mix(mixed, stereo[2*i*hop:][:2*hop]) })
	stage("flux and onsets", frames, func(i int) { onsets.Next(mono[i*hop:][:hop], 0) })
	stage("harmony", frames, func(int) { features.Next() })
	stage("frame model", len(steps), func(i int) { model.Next(steps[i].Features) })
	stage("resonance map", len(steps), func(i int) { belief.Step(steps[i].Activations.Evidence()) })
	osc := oscillator.New(60.0/128, oscillator.Rates{})
	analyzer := meter.New(osc, 0)
	analyzer.Start()
	stage("meter", len(steps), func(i int) {
		osc.Advance(1.0 / dsp.StepRate)
		analyzer.Step(&steps[i])
	})
	stage("whole tracker", frames, func(i int) { whole.Process(events, stereo[2*i*hop:][:2*hop]) })
}
