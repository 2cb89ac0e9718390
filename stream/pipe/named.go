package pipe

import (
	"context"
	"errors"
	"io"
	"io/fs"

	"github.com/rs/zerolog"

	"github.com/entrain/entrain/stream"
	"github.com/entrain/entrain/stream/internal/convert"
	"github.com/entrain/entrain/stream/internal/wav"
)

// OpenNamed returns the audio of one writer of a named pipe after another, without end. It calls open,
// which will call Open or OpenRaw, for each writer. Later writers are converted to the format of the first.
// Once there has been audio, a writer that sends something else is skipped with a warning.
func OpenNamed(ctx context.Context, path string, open func(io.ReadCloser) (stream.Source, error)) (stream.Source, error) {
	p, err := openNamedPipe(path)
	if err != nil {
		return nil, err
	}
	w := &writers{pipe: p, open: open}
	w.ctx, w.cancel = context.WithCancel(ctx)
	for w.current == nil {
		if err := w.begin(); err != nil {
			_ = w.Close() // the writer's fault is the one to report
			return nil, err
		}
	}
	return w, nil
}

type writers struct {
	ctx    context.Context
	cancel context.CancelFunc
	pipe   *namedPipe
	open   func(io.ReadCloser) (stream.Source, error)
	format stream.Format
	heard  bool

	bytes   io.Reader     // of the present writer
	current stream.Source // nil between writers
}

func (w *writers) Format() stream.Format { return w.format }

func (w *writers) Read() (stream.Block, error) {
	for {
		for w.current == nil {
			if err := w.begin(); err != nil {
				return stream.Block{}, err
			}
		}
		block, err := w.current.Read()
		if err == nil {
			w.heard = true
			return block, nil
		}
		_ = w.current.Close() // which leaves the pipe open
		w.current = nil
		if err := w.end(err); err != nil {
			return stream.Block{}, err
		}
	}
}

// begin leaves current nil if the next writer is skipped.
func (w *writers) begin() error {
	w.bytes = w.pipe.nextWriter(w.ctx)
	src, err := w.open(io.NopCloser(w.bytes))
	if err != nil {
		return w.end(err)
	}
	if w.format == (stream.Format{}) {
		w.format = src.Format()
	}
	w.current = convert.To(src, w.format)
	return nil
}

// end takes the error that ended a writer's audio, and returns it if it ends the whole source too.
func (w *writers) end(ending error) error {
	log := zerolog.Ctx(w.ctx)
	switch {
	case w.ctx.Err() != nil:
		return w.ctx.Err()
	case errors.Is(ending, io.EOF), errors.Is(ending, stream.ErrCutOff), errors.Is(ending, wav.ErrEmpty):
		log.Info().Str("input", w.pipe.path).Msg("the writer has closed the pipe; waiting for the next")
		return nil
	case !w.heard, errors.As(ending, new(*fs.PathError)):
		return ending
	}
	log.Warn().Msg(ending.Error() + "; waiting for the next writer")
	rest := newInterruptible(w.ctx, io.NopCloser(w.bytes))
	defer rest.cancel()
	_, err := io.Copy(io.Discard, rest)
	return err
}

func (w *writers) Close() error {
	w.cancel()
	if w.current != nil {
		_ = w.current.Close() // which leaves the pipe open
	}
	return w.pipe.Close()
}
