//go:build unix

package child

import (
	"os"
	"os/exec"
	"os/signal"
	"syscall"
)

const answerFD = 3 // the first of a command's ExtraFiles

func newPipe() (ours, theirs *os.File, err error) { return os.Pipe() }

func handOver(cmd *exec.Cmd, answers *os.File) { cmd.ExtraFiles = []*os.File{answers} }

func becomeWorker(name string) (answers *os.File) {
	signal.Ignore(os.Interrupt, syscall.SIGTERM, syscall.SIGHUP, syscall.SIGPIPE)
	_ = os.WriteFile("/proc/self/comm", []byte(name), 0) // its name in top, on Linux
	syscall.CloseOnExec(answerFD)                        // a client library may start a server
	_ = syscall.SetNonblock(answerFD, true)              // so that a full pipe does not tie up the processor
	return os.NewFile(answerFD, "answers")
}
