//go:build unix

package device

import (
	"os"
	"os/exec"
	"os/signal"
	"syscall"
	"time"

	"golang.org/x/sys/unix"
)

const answerFD = 3 // the first of a command's ExtraFiles

// An answerPipe is the parent's end of the pipe on which a worker answers.
type answerPipe struct{ *os.File }

// attachAnswerPipe gives cmd a pipe. The caller closes theirs once cmd has started.
func attachAnswerPipe(cmd *exec.Cmd) (ours *answerPipe, theirs *os.File, err error) {
	r, w, err := os.Pipe()
	cmd.ExtraFiles = []*os.File{w}
	return &answerPipe{r}, w, err
}

// read returns os.ErrDeadlineExceeded if nothing comes in time.
func (p *answerPipe) read(dst []byte, timeout time.Duration) (int, error) {
	if err := p.SetReadDeadline(time.Now().Add(timeout)); err != nil {
		return 0, err
	}
	return p.Read(dst)
}

// becomeWorker sets this process up as a worker, and returns its end of the answer pipe.
func becomeWorker() *os.File {
	// Ctrl-C reaches the whole group of processes, and must not look like an unplugged device.
	signal.Ignore(os.Interrupt, syscall.SIGTERM, syscall.SIGHUP)
	_ = os.WriteFile("/proc/self/comm", []byte(workerName), 0) // its name in top, on Linux
	syscall.CloseOnExec(answerFD)                              // a client library may start a server
	_ = syscall.SetNonblock(answerFD, true)                    // so that a full pipe does not tie up the processor
	return os.NewFile(answerFD, "answers")
}

// ownProgram prefers a path that still leads to this build after an upgrade has replaced its file.
func ownProgram() (string, error) {
	const self = "/proc/self/exe"
	if _, err := os.Stat(self); err == nil {
		return self, nil
	}
	return os.Executable()
}

// monotonic reads a clock that all processes share, which Go's own monotonic readings are not.
func monotonic() time.Duration {
	var now unix.Timespec
	_ = unix.ClockGettime(unix.CLOCK_MONOTONIC, &now) // fails only for an unknown clock
	return time.Duration(now.Nano())
}
