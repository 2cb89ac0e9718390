//go:build unix

package pipe

import (
	"context"
	"errors"
	"io"
	"io/fs"
	"os"
	"sync/atomic"
	"syscall"
	"time"
)

// writerPoll is how often a named pipe that has no writer is tried. A blocking open would wait for
// ever on a pipe that the player has since removed and made again, as MPD does.
const writerPoll = 20 * time.Millisecond

// A namedPipe stays open between writers, so that a player always finds a reader there.
type namedPipe struct {
	path string
	file atomic.Pointer[os.File] // Close may come during a read
}

func openNamedPipe(path string) (*namedPipe, error) {
	p := &namedPipe{path: path}
	return p, p.open()
}

// open does not wait for a writer. The file's reads do wait while there is one, and give io.EOF while there is none.
func (p *namedPipe) open() error {
	fd, err := syscall.Open(p.path, syscall.O_RDONLY|syscall.O_NONBLOCK|syscall.O_CLOEXEC, 0)
	if err != nil {
		return &fs.PathError{Op: "open", Path: p.path, Err: err}
	}
	_ = syscall.SetNonblock(fd, false) // fails only for a bad descriptor
	if old := p.file.Swap(os.NewFile(uintptr(fd), p.path)); old != nil {
		_ = old.Close() // it was only read
	}
	return nil
}

func (p *namedPipe) isReplaced() bool {
	ours, oursErr := p.file.Load().Stat()
	named, namedErr := os.Stat(p.path)
	return oursErr == nil && namedErr == nil && named.Mode()&fs.ModeNamedPipe != 0 && !os.SameFile(ours, named)
}

func (p *namedPipe) Close() error { return p.file.Load().Close() }

// nextWriter returns a reader that waits for a writer's first bytes, and ends when it closes the pipe.
func (p *namedPipe) nextWriter(ctx context.Context) io.Reader {
	return &writerReader{ctx: ctx, pipe: p}
}

type writerReader struct {
	ctx          context.Context
	pipe         *namedPipe
	begun, ended bool
}

func (w *writerReader) Read(dst []byte) (int, error) {
	for !w.ended && w.ctx.Err() == nil {
		n, err := w.pipe.file.Load().Read(dst)
		if !errors.Is(err, io.EOF) {
			w.begun = true
			return n, err
		}
		if w.ended = w.begun; w.ended {
			break
		}
		time.Sleep(writerPoll)
		if w.pipe.isReplaced() {
			_ = w.pipe.open() // it is tried again
		}
	}
	if err := w.ctx.Err(); err != nil {
		return 0, err
	}
	return 0, io.EOF
}
