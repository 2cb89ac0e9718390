package recording

import (
	"context"
	"fmt"

	"github.com/rs/zerolog"

	"github.com/entrain/entrain/stream"
	"github.com/entrain/entrain/tracker"
	"github.com/entrain/entrain/tracker/grid"
)

// Grid returns a recording's grid. Every error, a *grid.NoGridError too, names the recording.
func Grid(ctx context.Context, entry Entry, cfg tracker.Config) (grid.Grid, error) {
	var analyzer *grid.Analyzer
	err := play(ctx, entry, func(format header) (_ listener, err error) {
		if format.KeepsDelay {
			zerolog.Ctx(ctx).Warn().Msgf("%s: this format does not say how much its encoder delayed the sound, so the beats may be "+
				"up to 50 ms off; WAV, FLAC, MP3 and plain M4A keep their timing", entry.Path)
		}
		analyzer, err = grid.NewAnalyzer(format.Rate, format.Channels, cfg)
		return func(interleaved []float32) error {
			analyzer.Process(interleaved)
			return nil
		}, err
	})
	if err != nil {
		return grid.Grid{}, err
	}
	g, err := analyzer.Grid()
	if err != nil {
		return g, fmt.Errorf("%s: %w", entry.Path, err)
	}
	return g, nil
}

// Replay hands a recording's blocks, with its gaps as silence, to the function that start makes for its format.
func Replay(ctx context.Context, entry Entry, start func(stream.Format) (func(stream.Block), error)) error {
	return play(ctx, entry, func(format header) (listener, error) {
		observe, err := start(format.Format)
		return func(interleaved []float32) error {
			observe(stream.Block{Samples: interleaved})
			return nil
		}, err
	})
}
