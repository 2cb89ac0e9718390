package stream

import (
	"errors"
	"fmt"
	"io"
	"time"

	"github.com/entrain/entrain/tracker"
)

// A Source is audio that is read once, from start to end, by one goroutine. A file, a pipe and a
// sound card differ only in their constructor. Each takes a context, and once that is cancelled
// Read returns its error instead of waiting.
type Source interface {
	Format() Format
	// Read waits for the next block, which is valid until the next call. After the last block it
	// returns io.EOF, or an error that wraps ErrCutOff if there should have been more.
	Read() (Block, error)
	Close() error
}

// ErrCutOff marks an input that ends too soon. All that was read before it is sound, so it
// deserves a warning rather than a failure.
var ErrCutOff = errors.New("the audio is cut off")

// A Block is a stretch of input: first a gap, which is usually of no length, then samples.
type Block struct {
	// Disconnected says that the device went away at the start of the gap.
	Disconnected bool
	// Lost is the length of the gap, in sample frames.
	Lost int64
	// Samples is whole interleaved frames, 1 being full scale.
	Samples []float32
	// Heard is the wall time at which the block's end sounded. It is zero when the source does
	// not run at its own pace.
	Heard time.Time
}

// Format is the layout of a source's samples.
type Format struct {
	Rate     int // sample frames a second
	Channels int
}

// Validate refuses a format that is past the tracker's limits.
func (f Format) Validate() error {
	if f.Rate < tracker.MinRate || f.Rate > tracker.MaxRate {
		return fmt.Errorf("a sample rate of %d Hz is outside the limits of %d to %d Hz", f.Rate, tracker.MinRate, tracker.MaxRate)
	}
	if f.Channels < 1 || f.Channels > tracker.MaxChannels {
		return fmt.Errorf("%d channels is outside the limits of 1 to %d", f.Channels, tracker.MaxChannels)
	}
	return nil
}

// Frames returns the nearest count of sample frames to d.
func (f Format) Frames(d time.Duration) int64 {
	rate := int64(f.Rate)
	return int64(d/time.Second)*rate + (int64(d%time.Second)*rate+int64(time.Second/2))/int64(time.Second)
}

// Duration returns how long that many sample frames last.
func (f Format) Duration(frames int64) time.Duration {
	rate := int64(f.Rate)
	return time.Duration(frames/rate)*time.Second + time.Duration(frames%rate*int64(time.Second)/rate)
}

// Each hands every block of src to use, until either fails. The end of the input is no error.
func Each(src Source, use func(Block) error) error {
	for {
		block, err := src.Read()
		if errors.Is(err, io.EOF) {
			return nil
		}
		if err != nil {
			return err
		}
		if err := use(block); err != nil {
			return err
		}
	}
}
