// Package device captures a sound card through PortAudio, and goes on when it is unplugged: the
// time away is a gap in the audio, and the card is found again by its name.
//
// PortAudio runs in a worker, a second copy of the program. When a sound server dies or freezes,
// PortAudio can hang for ever or abort the whole process, and a worker can simply be replaced. So a
// program that uses this package must call ServeIfWorker first.
package device

import (
	"context"
	"errors"
	"os"
	"time"

	"github.com/rs/zerolog"

	"github.com/entrain/entrain/stream"
	"github.com/entrain/entrain/stream/internal/timing"
)

const (
	// patience is how long Read waits for audio: more than two of blockLength, the most that is usual.
	patience = 80 * time.Millisecond
	// tick is how often Read returns after that, and while the device is away.
	tick = 20 * time.Millisecond
	// shortestGap is the least loss that can be told from a callback's delay.
	shortestGap = 50 * time.Millisecond
	// stalledTicks without audio, a second in all, mean that the device is gone. They are counted, and
	// not timed, so that a freeze of this program is not taken for one of the device.
	stalledTicks = int((time.Second-patience)/tick) + 1
)

// Info describes an audio input.
type Info struct {
	Index    int    `json:"index"` // it can change when devices come and go; negative for a split card that is heard whole
	Name     string `json:"name"`
	API      string `json:"api"`      // such as ALSA, or PulseAudio or PipeWire for a sound server's source
	Channels int    `json:"channels"` // the most that it has
	Rate     int    `json:"rate"`     // its usual sample rate
	Default  bool   `json:"default"`
	// Description is what a sound server calls a source. A device that stands for the server's
	// default source, such as "pulse", has the description of that source.
	Description string `json:"description,omitempty"`
	// Monitor marks a source that carries what an output plays.
	Monitor bool `json:"monitor,omitempty"`
}

// Options says what to capture. The zero value is the default input, as it usually runs.
type Options struct {
	// Device is an input's name or a source's description, a part of either in any letter case, or its index.
	Device string
	// Rate is the sample rate, or 0 for the device's usual one.
	Rate int
	// Channels is how many of the device's first channels are needed. At least two are captured,
	// if it has two.
	Channels int
	// SystemAudio asks for what the computer plays, in place of a Device.
	SystemAudio bool
	// Fixed keeps to the input that is opened first, as a recording must. Otherwise the default input is
	// followed when the user changes it, or a sound server starts. One that is unplugged is always waited for.
	Fixed bool
}

// List returns the audio inputs.
func List(ctx context.Context) ([]Info, error) {
	w, hello, err := startWorker(ctx, request{List: true})
	if err != nil {
		return nil, err
	}
	w.stop()
	return append([]Info{}, hello.Inputs...), nil
}

// An Input is a stream.Source that never ends. Its blocks carry the time at which they sounded.
type Input struct {
	ctx    context.Context
	cancel context.CancelFunc
	opts   Options
	chosen Info
	info   Info   // chosen, unless its stream has been moved
	source string // the sound server's name for what is heard, or is to be
	others []Info
	format stream.Format
	gaps   *timing.GapDetector

	worker *worker // nil while the device is away
	search *search // for the device that is away, or for a truer default; otherwise nil
	quiet  int     // ticks without a packet
	ticker *time.Timer
}

// Open starts to capture, and returns once audio flows. What happens to the device later is told to
// ctx's zerolog logger, if it has one.
func Open(ctx context.Context, opts Options) (*Input, error) {
	if opts.SystemAudio && opts.Device != "" {
		return nil, errors.New("ask for a device or for the system's audio, not both")
	}
	w, hello, err := startWorker(ctx, request{Options: opts})
	if err != nil {
		return nil, err
	}
	in := &Input{opts: opts, others: hello.Inputs, format: hello.Format, gaps: timing.NewGapDetector(hello.Format, shortestGap), ticker: time.NewTimer(tick)}
	in.ctx, in.cancel = context.WithCancel(ctx)
	in.adopt(found{w, hello})
	return in, nil
}

// Info returns the input that is heard. It changes, within Read, when the default input does, and
// when the user moves the stream to another source in a mixer program.
func (in *Input) Info() Info { return in.info }

// Format returns what is captured. It stays the same after the device has been away or has changed.
func (in *Input) Format() stream.Format { return in.format }

// Read is as in stream.Source. While audio is overdue it returns an empty block, and while the device
// is away a gap, each 50 times a second, so that the caller can keep time.
func (in *Input) Read() (stream.Block, error) {
	in.takeFound()
	if in.worker == nil {
		return dated(in.gaps.Away(monotonic())), in.ctx.Err()
	}
	if err := in.ctx.Err(); err != nil {
		return stream.Block{}, err
	}
	timeout := patience
	if in.quiet > 0 {
		timeout = tick
	}
	p, err := in.worker.next(timeout)
	if err != nil {
		if in.quiet++; in.quiet < stalledTicks && errors.Is(err, os.ErrDeadlineExceeded) {
			return dated(in.gaps.Idle(monotonic())), nil
		}
		in.disconnect()
		return dated(in.gaps.Away(monotonic())), nil
	}
	if in.quiet = 0; p.reopen != "" {
		in.source = p.reopen
		in.search = startSearch(in.ctx, in.again(), in.search, nil)
	} else if entry, ok := in.gaps.Add(p.Packet); ok {
		return dated(entry), nil
	}
	return dated(in.gaps.Idle(monotonic())), nil
}

// dated moves an entry's time from the clock that the workers share to Go's.
func dated(e timing.Entry) stream.Block {
	now, shared := bothClocks()
	e.Heard = now.Add(e.At - shared)
	return e.Block
}

func (in *Input) again() request {
	was := in.chosen
	return request{Options: in.opts, Again: &was, Format: in.Format(), Others: in.others, Source: in.source}
}

func (in *Input) log(level zerolog.Level) *zerolog.Event {
	line := zerolog.Ctx(in.ctx).WithLevel(level).Str("device", in.info.Name)
	if in.info.Description != "" {
		line = line.Str("input", in.info.Description)
	}
	return line
}

func (in *Input) disconnect() {
	in.log(zerolog.WarnLevel).Msg("the input is disconnected; looking for it again")
	if in.opts.SystemAudio {
		in.source = "" // whichever output is the default by then
	}
	in.worker, in.search = nil, startSearch(in.ctx, in.again(), in.search, in.worker)
}

// takeFound moves to the search's worker, if it has one. While the device is away, it waits a tick.
func (in *Input) takeFound() {
	if in.search == nil || in.worker != nil && len(in.search.result) == 0 {
		return
	}
	in.ticker.Reset(tick)
	select {
	case next := <-in.search.result:
		was, old := in.info, in.worker
		if in.search = nil; next.worker == nil {
			return // the context has ended
		}
		if old != nil {
			go old.stop()
			in.gaps.Swap()
		}
		in.adopt(next)
		if old == nil {
			in.log(zerolog.InfoLevel).Msg("the input is back")
		}
		if in.info.Description != was.Description || in.opts.Device == "" && in.info.Name != was.Name {
			in.log(zerolog.WarnLevel).Msg("the source has changed; listening to the new one")
		}
	case <-in.ticker.C:
	}
}

func (in *Input) adopt(next found) {
	in.worker, in.chosen, in.info, in.source, in.quiet = next.worker, next.Chosen, next.Heard, next.Source, 0
	if next.Warning != "" {
		in.log(zerolog.WarnLevel).Msg(next.Warning)
	}
	if in.opts.Device == "" && !in.opts.SystemAudio && !in.opts.Fixed && in.chosen.defaultRank() < trueDefault {
		better := in.again()
		better.OnlyBetter = true
		in.search = startSearch(in.ctx, better, nil, nil)
	}
}

// Close returns within half a second, whatever state the device is in.
func (in *Input) Close() error {
	in.cancel()
	in.search.end()
	if in.worker != nil {
		in.worker.stop()
	}
	in.worker, in.search = nil, nil
	return nil
}
