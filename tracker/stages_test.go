package tracker

import (
	"slices"
	"testing"

	"github.com/entrain/entrain/dsp"
	"github.com/entrain/entrain/stream/synth"
	"github.com/entrain/entrain/tracker/internal/frontend"
	"github.com/entrain/entrain/tracker/internal/resonance"
	"github.com/entrain/entrain/tracker/internal/salience"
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
	var vectors [][]float32
	var opinions []salience.Activations
	for samples := range slices.Chunk(mono, hop) {
		flux.Next(samples)
		if vector := features.Next(); vector != nil {
			vectors, opinions = append(vectors, slices.Clone(vector)), append(opinions, *model.Next(vector))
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

	stage := func(name string, steps int, step func(i int)) {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				for i := range steps {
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
	stage("model", len(vectors), func(i int) { model.Next(vectors[i]) })
	stage("resonance map", len(opinions), func(i int) { belief.Step(opinions[i].Evidence()) })
	stage("whole tracker", frames, func(i int) { whole.Process(events, stereo[2*i*hop:][:2*hop]) })
}
