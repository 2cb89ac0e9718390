//go:build !unix

package pipe

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"sync/atomic"
	"time"
)

// writerPoll is how often a named pipe that has no writer is tried.
const writerPoll = 100 * time.Millisecond

// A namedPipe on Windows belongs to its writer, and is gone once that closes it.
type namedPipe struct {
	path  string
	file  atomic.Pointer[os.File] // Close may come during a read
	spent bool                    // file has been handed out
}

func openNamedPipe(path string) (*namedPipe, error) {
	f, err := os.Open(path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, fmt.Errorf("%s: there is no such pipe; on Windows entrain does not create one, so the player must, before entrain starts; "+
			"if it only opens pipes, as ffmpeg does, send its audio to standard input instead: ... | entrain track - --live", path)
	}
	p := &namedPipe{path: path}
	p.file.Store(f)
	return p, err
}

func (p *namedPipe) Close() error { return p.file.Load().Close() }

// nextWriter waits for a writer, and returns a reader that ends when it closes the pipe.
func (p *namedPipe) nextWriter(ctx context.Context) io.Reader {
	if p.spent {
		_ = p.Close() // it was only read
	}
	for ; p.spent && ctx.Err() == nil; time.Sleep(writerPoll) {
		if f, err := os.Open(p.path); err == nil {
			p.file.Store(f)
			break
		}
	}
	p.spent = true
	return p.file.Load()
}
