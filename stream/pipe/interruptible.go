package pipe

import (
	"context"
	"io"
)

// An interruptible reader gives up when its context ends. A read of an inherited descriptor cannot
// be broken off, so it is made on another goroutine, which is then left behind. That read may still
// fill the buffer it was given: after an error, the caller must not look at it.
type interruptible struct {
	ctx     context.Context
	cancel  context.CancelFunc
	r       io.ReadCloser
	buffers chan []byte
	results chan readResult
}

type readResult struct {
	n   int
	err error
}

func newInterruptible(ctx context.Context, r io.ReadCloser) *interruptible {
	in := &interruptible{r: r, buffers: make(chan []byte, 1), results: make(chan readResult, 1)}
	in.ctx, in.cancel = context.WithCancel(ctx)
	go in.serve()
	return in
}

func (in *interruptible) serve() {
	for {
		select {
		case buffer := <-in.buffers:
			n, err := in.r.Read(buffer)
			in.results <- readResult{n, err}
		case <-in.ctx.Done():
			return
		}
	}
}

func (in *interruptible) Read(buffer []byte) (int, error) {
	if err := in.ctx.Err(); err != nil {
		return 0, err
	}
	in.buffers <- buffer
	select {
	case result := <-in.results:
		return result.n, result.err
	case <-in.ctx.Done():
		return 0, in.ctx.Err()
	}
}

func (in *interruptible) Close() error {
	in.cancel()
	return in.r.Close()
}
