package run

import (
	"context"
	"math"
	"time"

	"github.com/entrain/entrain/stream"
	"github.com/entrain/entrain/stream/pace"
	"github.com/entrain/entrain/stream/ring"
	"github.com/entrain/entrain/stream/synth"
)

const (
	demoBPM   = 124
	demoBeats = 32 // in the loop: eight bars
	demoRing  = 4 * time.Second
)

// Demo returns endless music, which comes through a ring at its own pace as a sound card's would.
func Demo(ctx context.Context) stream.Source {
	music := synth.Render(synth.Spec{Style: synth.House, BPM: demoBPM, Seconds: (demoBeats + 2) * 60.0 / demoBPM, Seed: 1})
	sampleOf := func(beat int) int { return int(math.Round(music.Beats[beat].T * float64(music.Rate))) }
	end := sampleOf(demoBeats)
	player := pace.New(ctx, &looped{
		format: stream.Format{Rate: music.Rate, Channels: 1},
		next:   music.Samples[:end],
		again:  music.Samples[sampleOf(0):end],
	})
	heard := ring.New(ctx, player.Format(), demoRing)
	go func() {
		_ = stream.Each(player, func(block stream.Block) error { // ends with ctx, as the ring does
			heard.Write(block)
			return nil
		})
	}()
	return heard
}

// looped is a source that plays next once, and then again for ever.
type looped struct {
	format      stream.Format
	next, again []float32
}

func (l *looped) Format() stream.Format { return l.format }
func (l *looped) Close() error          { return nil }

func (l *looped) Read() (block stream.Block, _ error) {
	block.Samples, l.next = l.next, l.again
	return block, nil
}
