package recording

import (
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/entrain/entrain/dsp"
	"github.com/entrain/entrain/tracker"
)

// maxMonoSamples bounds the memory that Mono takes: an hour at 48 kHz.
const maxMonoSamples = 48000 * 3600

// Beats returns the beat events that the live tracker gives for a recording.
func Beats(ctx context.Context, path string, cfg tracker.Config) (beats []tracker.Event, err error) {
	err = play(ctx, Entry{Path: path}, func(format header) (listener, error) {
		t, err := tracker.New(format.Rate, format.Channels, cfg)
		return func(interleaved []float32) error {
			beats = t.Process(beats, interleaved)
			return nil
		}, err
	})
	return slices.DeleteFunc(beats, func(e tracker.Event) bool { return e.Type != tracker.BeatEvent }), err
}

// Length reads a recording through, since its header may not say how long it is.
func Length(ctx context.Context, path string) (time.Duration, error) {
	var length time.Duration
	err := play(ctx, Entry{Path: path}, func(format header) (listener, error) {
		var frames int64
		return func(interleaved []float32) error {
			frames += int64(len(interleaved) / format.Channels)
			length = format.Duration(frames)
			return nil
		}, nil
	})
	return length, err
}

// Mono returns all of a recording, mixed down as the tracker mixes it.
func Mono(ctx context.Context, path string) (samples []float32, rate int, err error) {
	err = play(ctx, Entry{Path: path}, func(format header) (listener, error) {
		rate = format.Rate
		tooLong := fmt.Errorf("is longer than the limit of %d minutes at its rate; split it", maxMonoSamples/rate/60)
		if format.Frames(format.Length) > maxMonoSamples {
			return nil, tooLong
		}
		downmix := dsp.NewDownmix(rate, format.Channels)
		return func(interleaved []float32) error {
			if samples = downmix.Mix(samples, interleaved); len(samples) > maxMonoSamples {
				return fmt.Errorf("%s: %w", path, tooLong)
			}
			return nil
		}, nil
	})
	return samples, rate, err
}
