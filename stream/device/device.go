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
)

const (
	tick = 100 * time.Millisecond
	// stalledTicks without audio mean that the device is gone. They are counted, and not timed, so
	// that a freeze of this program is not taken for one of the device.
	stalledTicks = 10
	retryEvery   = 500 * time.Millisecond
)

// Info describes an audio input.
type Info struct {
	Index    int    `json:"index"` // it can change when devices come and go
	Name     string `json:"name"`
	API      string `json:"api"`      // such as ALSA
	Channels int    `json:"channels"` // the most that it has
	Rate     int    `json:"rate"`     // its usual sample rate
	Default  bool   `json:"default"`
}

// Options says what to capture. The zero value is the default input, as it usually runs.
type Options struct {
	// Device is an input's name, a part of it in any letter case, or its index.
	Device string
	// Rate is the sample rate, or 0 for the device's usual one.
	Rate int
	// Channels is how many of the device's first channels are needed. At least two are captured,
	// if it has two.
	Channels int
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
	log    zerolog.Logger
	info   Info
	others []Info
	format stream.Format
	ledger *ledger

	worker *worker      // nil while the device is away
	found  chan *worker // while it is away: the search's result, nil if that was cancelled
	ticker *time.Timer
}

// Open starts to capture, and returns once audio flows. What happens to the device later is told to
// ctx's zerolog logger, if it has one.
func Open(ctx context.Context, opts Options) (*Input, error) {
	w, hello, err := startWorker(ctx, request{Options: opts})
	if err != nil {
		return nil, err
	}
	in := &Input{info: hello.Chosen, others: hello.Inputs, format: hello.Format, ledger: newLedger(hello.Format), worker: w, ticker: time.NewTimer(tick)}
	in.ctx, in.cancel = context.WithCancel(ctx)
	in.log = zerolog.Ctx(ctx).With().Str("device", in.info.Name).Logger()
	return in, nil
}

// Info returns the device that was chosen.
func (in *Input) Info() Info { return in.info }

// Format returns what is captured. It stays the same after the device has been away.
func (in *Input) Format() stream.Format { return in.format }

// Read is as in stream.Source. While the device is away, it returns a gap ten times a second.
func (in *Input) Read() (stream.Block, error) {
	for quiet := 0; in.ctx.Err() == nil; {
		if in.worker == nil && !in.awaitReturn() {
			return in.ledger.away(monotonic()).dated(), in.ctx.Err()
		}
		p, err := in.worker.next(tick)
		if err == nil {
			if entry, ok := in.ledger.add(p); ok {
				return entry.dated(), nil
			}
			quiet = 0
		} else if quiet++; quiet == stalledTicks || !errors.Is(err, os.ErrDeadlineExceeded) {
			in.disconnect()
			return in.ledger.away(monotonic()).dated(), nil
		}
	}
	return stream.Block{}, in.ctx.Err()
}

func (in *Input) disconnect() {
	in.log.Warn().Msg("the input is disconnected; looking for it again")
	gone := in.worker
	in.worker, in.found = nil, make(chan *worker, 1)
	go func() {
		gone.kill()
		in.found <- in.search()
	}()
}

// search returns a worker on the same device and format, or nil once the Input is closed.
func (in *Input) search() *worker {
	again := request{Options: Options{Rate: in.format.Rate, Channels: in.format.Channels}, Again: &in.info, Others: in.others}
	for lastProblem := ""; ; {
		select {
		case <-in.ctx.Done():
			return nil
		case <-time.After(retryEvery):
		}
		w, _, err := startWorker(in.ctx, again)
		if err == nil {
			return w
		}
		if problem := err.Error(); problem != lastProblem && in.ctx.Err() == nil {
			in.log.Info().Msg("not back yet: " + problem)
			lastProblem = problem
		}
	}
}

// awaitReturn waits a tick for the device to come back.
func (in *Input) awaitReturn() bool {
	in.ticker.Reset(tick)
	select {
	case in.worker = <-in.found:
		in.found = nil
	case <-in.ticker.C:
	}
	if in.worker != nil {
		in.log.Info().Msg("the input is back")
	}
	return in.worker != nil
}

// Close returns within half a second, whatever state the device is in.
func (in *Input) Close() error {
	in.cancel()
	if in.found != nil {
		in.worker, in.found = <-in.found, nil
	}
	if in.worker != nil {
		in.worker.stop()
		in.worker = nil
	}
	return nil
}
