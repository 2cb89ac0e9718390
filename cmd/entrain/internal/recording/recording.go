// Package recording finds whole recordings, and plays them to the analyses that need all of one.
package recording

import (
	"context"
	"errors"
	"fmt"
	"os"
	"time"

	"github.com/rs/zerolog"

	"github.com/entrain/entrain/cmd/entrain/internal/cli"
	"github.com/entrain/entrain/stream"
	"github.com/entrain/entrain/stream/file"
	"github.com/entrain/entrain/tracker/tempo"
)

// Stdin is the path that stands for a WAV stream on standard input.
const Stdin = "-"

// Longest bounds a recording, since the analyses keep curves that grow with it.
const Longest = 24 * time.Hour

// A listener takes the next interleaved samples.
type listener func(interleaved []float32) error

// A header is what is known of a recording before it is read.
type header struct {
	stream.Format
	file.Info
}

// play hands all of a recording to the listener that start makes for it. Damage and a cut-off end
// are logged as warnings. Every error names the recording.
func play(ctx context.Context, entry Entry, start func(header) (listener, error)) error {
	src, err := entry.open(ctx)
	if err != nil {
		return err
	}
	defer func() { _ = src.Close() }() // it was only read
	format := header{src.Format(), file.InfoOf(src)}
	tooLong := fmt.Errorf("%s: is longer than the limit of %g hours; split it", entry.Path, Longest.Hours())
	if format.Length > Longest {
		return tooLong
	}
	listen, err := start(format)
	if err != nil {
		return fmt.Errorf("%s: %w", entry.Path, err)
	}
	room := format.Frames(Longest)
	err = stream.Each(src, func(block stream.Block) error {
		if room -= block.Lost + int64(len(block.Samples)/format.Channels); room < 0 {
			return tooLong
		}
		return playBlock(block, format.Channels, listen)
	})
	if errors.Is(err, stream.ErrCutOff) {
		zerolog.Ctx(ctx).Warn().Msg(err.Error())
		return nil
	}
	return err
}

func (e Entry) open(ctx context.Context) (stream.Source, error) {
	options := file.Options{AudioTrack: e.AudioTrack}
	switch {
	case e.Err != nil:
		return nil, e.Err
	case e.Path != Stdin:
		return options.Open(ctx, e.Path)
	case cli.IsTerminal(os.Stdin):
		return nil, cli.Usagef("standard input is a terminal; pipe audio in, or name a file")
	}
	return options.From(ctx, "standard input", os.Stdin)
}

// playBlock hands listen the block's gap as silence, and then its samples.
func playBlock(block stream.Block, channels int, listen listener) error {
	const silenceFrames = 4096
	zeros := make([]float32, int(min(block.Lost, silenceFrames))*channels)
	for left := block.Lost; left > 0; left -= silenceFrames {
		if err := listen(zeros[:int(min(left, silenceFrames))*channels]); err != nil {
			return err
		}
	}
	return listen(block.Samples)
}

// Analyze returns an analyzer that has heard all of the recording.
func Analyze(ctx context.Context, entry Entry, options tempo.Options) (*tempo.Analyzer, error) {
	var analyzer *tempo.Analyzer
	err := play(ctx, entry, func(format header) (_ listener, err error) {
		analyzer, err = tempo.NewAnalyzer(format.Rate, format.Channels, options)
		return func(interleaved []float32) error {
			analyzer.Process(interleaved)
			return nil
		}, err
	})
	return analyzer, err
}

// Tempo returns one method's answer. Every error, a *tempo.NoTempoError too, names the recording.
func Tempo(ctx context.Context, path, method string) (tempo.Estimate, error) {
	analyzer, err := Analyze(ctx, Entry{Path: path}, tempo.Options{Methods: []string{method}})
	if err != nil {
		return tempo.Estimate{}, err
	}
	estimate, err := analyzer.Estimate(method)
	if err != nil {
		return tempo.Estimate{}, fmt.Errorf("%s: %w", path, err)
	}
	return estimate, nil
}
