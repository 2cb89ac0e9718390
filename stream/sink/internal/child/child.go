// Package child runs a helper program that is spoken to in lines of text, so that one that hangs or
// dies holds nothing up.
package child

import (
	"bufio"
	"context"
	"errors"
	"io"
	"os"
	"os/exec"
	"time"
)

const (
	stopLimit = 600 * time.Millisecond
	// linesWaiting is how many lines may wait for a full pipe before the program counts as stuck.
	linesWaiting = 16
	maxLineBytes = 1 << 20
)

// The ways in which a program fails.
var (
	ErrEnded = errors.New("has stopped")
	ErrStuck = errors.New("does not answer")
)

// A Process is a running helper, which must end when its standard input does.
type Process struct {
	process *os.Process
	input   chan []byte
	output  chan []byte
}

// Start starts a command.
func Start(cmd *exec.Cmd) (*Process, error) {
	stdin, err := cmd.StdinPipe()
	if err != nil {
		return nil, err
	}
	stdout, err := cmd.StdoutPipe()
	if err != nil {
		return nil, errors.Join(err, stdin.Close())
	}
	if err := cmd.Start(); err != nil {
		return nil, err
	}
	p := &Process{process: cmd.Process, input: make(chan []byte, linesWaiting), output: make(chan []byte)}
	go p.write(stdin)
	go func() {
		defer close(p.output)
		lines := bufio.NewScanner(stdout)
		for lines.Buffer(nil, maxLineBytes); lines.Scan(); {
			p.output <- []byte(lines.Text())
		}
		_ = cmd.Wait() // its lines say more than its exit status
	}()
	return p, nil
}

// write has a goroutine of its own, since pipes on Windows have no deadlines.
func (p *Process) write(stdin io.WriteCloser) {
	for line := range p.input {
		_, _ = stdin.Write(append(line, '\n')) // a failure shows as the end of the output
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

// Lines brings what the program prints, and is closed when it has ended.
func (p *Process) Lines() <-chan []byte { return p.output }

// Receive waits for a line. It fails with ErrEnded or, after limit or when ctx is done, with ErrStuck.
func (p *Process) Receive(ctx context.Context, limit time.Duration) ([]byte, error) {
	select {
	case line, alive := <-p.output:
		if !alive {
			return nil, ErrEnded
		}
		return line, nil
	case <-ctx.Done():
	case <-time.After(limit):
	}
	return nil, ErrStuck
}

// Stop ends the program's input, and kills it if it then takes long to end. Call it once.
func (p *Process) Stop() {
	close(p.input)
	overdue := time.AfterFunc(stopLimit, func() { _ = p.process.Kill() })
	defer overdue.Stop()
	for alive := true; alive; {
		_, alive = <-p.output
	}
}
