package device

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"time"

	"github.com/rs/zerolog"

	"github.com/entrain/entrain/stream/internal/child"
)

const stopLimit = 200 * time.Millisecond

// A worker is the parent's handle on a process that runs PortAudio.
type worker struct {
	process *child.Process
	packet  packet
}

// startWorker returns a worker that has greeted us, and has no problem.
func startWorker(ctx context.Context, req request) (*worker, greeting, error) {
	if !served.Load() {
		return nil, greeting{}, errors.New("cannot start to capture: the program has not called device.ServeIfWorker")
	}
	process, err := child.StartWorker(workerName, req, zerolog.Ctx(ctx))
	if err != nil {
		return nil, greeting{}, fmt.Errorf("cannot start to capture: %w", err)
	}
	w := &worker{process: process}
	hello, err := w.awaitGreeting(ctx)
	switch {
	case err != nil:
		w.kill()
	case hello.Problem != "":
		w.stop()
		err = errors.New(hello.Problem)
	default:
		return w, hello, nil
	}
	return nil, greeting{}, err
}

func (w *worker) awaitGreeting(ctx context.Context) (hello greeting, err error) {
	switch line, err := w.process.Line(ctx, child.StartLimit); {
	case err == nil:
		return hello, json.Unmarshal(line, &hello)
	case errors.Is(err, child.ErrEnded):
		return hello, errors.New("the audio driver crashed; run with --log-level debug to see its last log lines")
	}
	return hello, cmp.Or(ctx.Err(), errors.New("the sound server or driver does not answer; restart it"))
}

// next returns a packet, valid until the next call, or os.ErrDeadlineExceeded if none comes in time.
func (w *worker) next(timeout time.Duration) (packet, error) {
	err := w.process.Next(timeout, w.packet.parse)
	return w.packet, err
}

// stop lets the worker close the device, and kills it if that takes long.
func (w *worker) stop() { w.process.Stop(stopLimit) }

func (w *worker) kill() { w.process.Stop(0) }
