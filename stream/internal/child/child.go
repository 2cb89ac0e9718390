// Package child runs helper processes, so that a driver or library that hangs or crashes holds nothing up.
//
// A helper is sent lines on its standard input, answers on a pipe, and must end when its input does.
// A worker is a helper that is a copy of this program.
package child

import (
	"bytes"
	"context"
	"errors"
	"io"
	"os"
	"os/exec"
	"slices"
	"time"
)

const (
	// StartLimit is how long a helper may take over its first answer.
	StartLimit = 10 * time.Second
	// StopLimit is time enough for a helper's last messages.
	StopLimit = 600 * time.Millisecond

	restartEvery = time.Second
	killLimit    = 200 * time.Millisecond
	// lookEvery is how soon Line notices that it has been cancelled.
	lookEvery = 80 * time.Millisecond
	// linesWaiting is how many lines may wait for a full pipe before the helper counts as stuck.
	linesWaiting = 16
	pipeBytes    = 64 << 10
	maxUnread    = 16 << 20
)

// The ways in which a helper fails.
var (
	ErrEnded = errors.New("has stopped")
	ErrStuck = errors.New("does not answer")
)

// A Process is a running helper. One goroutine at a time may read its answers.
type Process struct {
	process *os.Process
	input   chan []byte
	answers *os.File
	ended   chan struct{}

	buffer []byte
	unread []byte // the end of buffer
}

// Start starts a program that answers on its standard output.
func Start(program string) (*Process, error) {
	cmd := exec.Command(program)
	return start(cmd, func(answers *os.File) { cmd.Stdout = answers }, func(error) {})
}

func start(cmd *exec.Cmd, attach func(answers *os.File), ended func(status error)) (*Process, error) {
	ours, theirs, err := newPipe()
	if err != nil {
		return nil, err
	}
	defer func() { _ = theirs.Close() }()
	attach(theirs)
	cmd.WaitDelay = killLimit
	stdin, err := cmd.StdinPipe()
	if err == nil {
		err = cmd.Start()
	}
	if err != nil {
		_ = ours.Close()
		return nil, err
	}
	p := &Process{process: cmd.Process, input: make(chan []byte, linesWaiting), answers: ours, ended: make(chan struct{})}
	go p.write(stdin)
	go func() {
		ended(cmd.Wait())
		close(p.ended)
	}()
	return p, nil
}

func (p *Process) write(stdin io.WriteCloser) {
	for line := range p.input {
		_, _ = stdin.Write(append(line, '\n')) // a failure shows as the end of the answers
	}
	_ = stdin.Close()
}

// Send queues a line, which has no line end. It fails only with ErrStuck.
func (p *Process) Send(line []byte) error {
	select {
	case p.input <- line:
		return nil
	default:
		return ErrStuck
	}
}

// Next reads until parse returns the length of a whole answer at the start of what is unread, and not 0.
// It fails with os.ErrDeadlineExceeded if nothing comes for the timeout, and allocates nothing.
func (p *Process) Next(timeout time.Duration, parse func(unread []byte) int) error {
	for {
		if n := parse(p.unread); n > 0 {
			p.unread = p.unread[n:]
			return nil
		}
		if len(p.unread) > maxUnread || p.answers.SetReadDeadline(time.Now().Add(timeout)) != nil {
			return ErrEnded
		}
		p.buffer = slices.Grow(append(p.buffer[:0], p.unread...), pipeBytes)
		n, err := p.answers.Read(p.buffer[len(p.buffer):cap(p.buffer)])
		p.unread = p.buffer[:len(p.buffer)+n]
		if err != nil {
			return err
		}
	}
}

// Line waits for a line. It fails with ErrEnded or, after limit or when ctx is done, with ErrStuck.
func (p *Process) Line(ctx context.Context, limit time.Duration) ([]byte, error) {
	for waited := time.Duration(0); waited < limit && ctx.Err() == nil; waited += lookEvery {
		if line, err := p.nextLine(lookEvery); !errors.Is(err, ErrStuck) {
			return line, err
		}
	}
	return nil, ErrStuck
}

// Lines brings the remaining lines until ctx is done, and is closed when the helper has ended.
func (p *Process) Lines(ctx context.Context) <-chan []byte {
	lines := make(chan []byte)
	go func() {
		defer close(lines)
		for {
			if line, err := p.nextLine(time.Hour); err == nil {
				select {
				case lines <- line:
				case <-ctx.Done():
					return
				}
			} else if errors.Is(err, ErrEnded) {
				return
			}
		}
	}()
	return lines
}

func (p *Process) nextLine(timeout time.Duration) (line []byte, err error) {
	err = p.Next(timeout, func(unread []byte) int {
		end := bytes.IndexByte(unread, '\n')
		line = bytes.Clone(bytes.TrimSpace(unread[:end+1]))
		return end + 1
	})
	if errors.Is(err, os.ErrDeadlineExceeded) {
		return nil, ErrStuck
	} else if err != nil {
		return nil, ErrEnded
	}
	return line, nil
}

// Stop ends the helper's input, and kills it if it has not ended within limit. Call it once.
func (p *Process) Stop(limit time.Duration) {
	close(p.input)
	p.awaitEnd(limit)
	_, _ = p.process.Kill(), p.answers.Close() // an error only says that it is dead
	p.awaitEnd(killLimit)
}

func (p *Process) awaitEnd(limit time.Duration) {
	select {
	case <-p.ended:
	case <-time.After(limit):
	}
}

// Supervise uses a helper until use returns, stops it, and tries start at intervals until it has
// another. It returns when ctx is done. Use must return by then, and its own context ends with it.
func Supervise(ctx context.Context, p *Process, start func(context.Context) (*Process, error), use func(context.Context, *Process)) {
	for {
		if p != nil {
			using, done := context.WithCancel(ctx)
			use(using, p)
			done()
			p.Stop(StopLimit)
		}
		select {
		case <-ctx.Done():
			return
		case <-time.After(restartEvery):
			p, _ = start(ctx) // use has told of the outage
		}
	}
}
