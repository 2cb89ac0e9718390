package device

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"slices"
	"time"

	"github.com/rs/zerolog"
)

const (
	startLimit = 10 * time.Second
	stopLimit  = 200 * time.Millisecond
	readBytes  = 64 << 10
)

// A worker is the parent's handle on a process that runs PortAudio.
type worker struct {
	process *os.Process
	stdin   io.Closer
	answers *answerPipe
	ended   chan struct{}

	buffer []byte
	unread []byte // the end of buffer
	packet packet
}

// startWorker returns a worker that has greeted us, and has no problem. A stream's layout suits one
// source, so a worker that finds itself on another is replaced by one that expects it.
func startWorker(ctx context.Context, req request) (*worker, greeting, error) {
	for {
		w, hello, err := tryWorker(ctx, req)
		if err != nil || hello.MovedTo == "" || req.Aim {
			return w, hello, err
		}
		w.stop()
		req.MovedTo, req.Aim = cmp.Or(req.MovedTo, hello.MovedTo), req.MovedTo != ""
	}
}

func tryWorker(ctx context.Context, req request) (*worker, greeting, error) {
	w, err := spawn(req, zerolog.Ctx(ctx))
	if err != nil {
		return nil, greeting{}, fmt.Errorf("cannot start to capture: %w", err)
	}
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

func spawn(req request, log *zerolog.Logger) (*worker, error) {
	if !served.Load() {
		return nil, errors.New("the program has not called device.ServeIfWorker")
	}
	program, err := ownProgram()
	if err != nil {
		return nil, err
	}
	argument, err := json.Marshal(req)
	if err != nil {
		return nil, err
	}
	cmd := &exec.Cmd{Path: program, Args: []string{workerName, string(argument)}, WaitDelay: stopLimit}
	answers, theirEnd, err := attachAnswerPipe(cmd)
	if err != nil {
		return nil, err
	}
	defer func() { _ = theirEnd.Close() }()
	if log.GetLevel() <= zerolog.DebugLevel {
		cmd.Stderr = &lineLogger{log: log}
		cmd.Stdout = cmd.Stderr
	}
	stdin, err := cmd.StdinPipe()
	if err == nil {
		err = cmd.Start()
	}
	if err != nil {
		_ = answers.Close()
		return nil, err
	}
	w := &worker{process: cmd.Process, stdin: stdin, answers: answers, ended: make(chan struct{}), buffer: make([]byte, 0, readBytes)}
	go func() {
		log.Debug().AnErr("status", cmd.Wait()).Msg("the capture worker has ended")
		close(w.ended)
	}()
	return w, nil
}

// A lineLogger logs what ALSA and JACK print.
type lineLogger struct {
	log        *zerolog.Logger
	unfinished []byte
}

func (l *lineLogger) Write(text []byte) (int, error) {
	for l.unfinished = append(l.unfinished, text...); ; {
		line, rest, whole := bytes.Cut(l.unfinished, []byte("\n"))
		if !whole {
			return len(text), nil
		}
		l.log.Debug().Msg(string(line))
		l.unfinished = rest
	}
}

func (w *worker) awaitGreeting(ctx context.Context) (hello greeting, err error) {
	for quiet := time.Duration(0); quiet < startLimit; quiet += patience {
		if err := ctx.Err(); err != nil {
			return hello, err
		}
		if err := w.fill(patience); err != nil && !errors.Is(err, os.ErrDeadlineExceeded) {
			return hello, errors.New("the audio driver crashed; run with --log-level debug to see its last log lines")
		}
		if line, rest, whole := bytes.Cut(w.unread, []byte("\n")); whole {
			w.unread = rest
			return hello, json.Unmarshal(line, &hello)
		}
	}
	return hello, errors.New("the sound server or driver does not answer; restart it")
}

// next returns a packet, valid until the next call, or os.ErrDeadlineExceeded if none comes in time.
func (w *worker) next(timeout time.Duration) (packet, error) {
	for {
		if n := w.packet.parse(w.unread); n > 0 {
			w.unread = w.unread[n:]
			return w.packet, nil
		}
		if err := w.fill(timeout); err != nil {
			return packet{}, err
		}
	}
}

func (w *worker) fill(timeout time.Duration) error {
	w.buffer = slices.Grow(append(w.buffer[:0], w.unread...), readBytes/2)
	n, err := w.answers.read(w.buffer[len(w.buffer):cap(w.buffer)], timeout)
	w.unread = w.buffer[:len(w.buffer)+n]
	return err
}

// stop lets the worker close the device, and kills it if that takes long.
func (w *worker) stop() {
	_ = w.stdin.Close()
	w.awaitEnd()
	w.kill()
}

// kill ignores errors, since they only say that the worker is dead.
func (w *worker) kill() {
	_ = w.process.Kill()
	_ = w.answers.Close()
	w.awaitEnd()
}

func (w *worker) awaitEnd() {
	select {
	case <-w.ended:
	case <-time.After(stopLimit):
	}
}
