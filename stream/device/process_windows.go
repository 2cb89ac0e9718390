package device

import (
	"fmt"
	"os"
	"os/exec"
	"os/signal"
	"runtime"
	"strconv"
	"sync"
	"syscall"
	"time"
	"unsafe"

	"golang.org/x/sys/windows"
)

// Windows has no numbered descriptors, so this environment variable holds the inherited handle.
const answerHandleVariable = "ENTRAIN_CAPTURE_HANDLE"

// An answerPipe is the parent's end of the pipe on which a worker answers. An anonymous pipe has no
// deadlines, so a goroutine reads it.
type answerPipe struct {
	chunks chan []byte // closed once err is set
	err    error
	unread []byte
	timer  *time.Timer
	closed chan struct{}
}

// attachAnswerPipe gives cmd a pipe. The caller closes theirs once cmd has started.
func attachAnswerPipe(cmd *exec.Cmd) (ours *answerPipe, theirs *os.File, err error) {
	var r, w windows.Handle
	if err := windows.CreatePipe(&r, &w, nil, readBytes); err != nil {
		return nil, nil, err
	}
	answers, theirs := os.NewFile(uintptr(r), "answers"), os.NewFile(uintptr(w), "answers")
	if err := windows.SetHandleInformation(w, windows.HANDLE_FLAG_INHERIT, windows.HANDLE_FLAG_INHERIT); err != nil {
		_, _ = answers.Close(), theirs.Close()
		return nil, nil, err
	}
	cmd.Env = append(cmd.Environ(), fmt.Sprintf("%s=%d", answerHandleVariable, w))
	// With no console, the worker gets neither Ctrl-C nor a window of its own.
	cmd.SysProcAttr = &syscall.SysProcAttr{AdditionalInheritedHandles: []syscall.Handle{syscall.Handle(w)}, CreationFlags: windows.DETACHED_PROCESS}
	ours = &answerPipe{chunks: make(chan []byte), timer: time.NewTimer(0), closed: make(chan struct{})}
	go ours.forward(answers)
	return ours, theirs, nil
}

// forward fills two buffers by turns: once one has been received, the other is used up.
func (p *answerPipe) forward(answers *os.File) {
	defer close(p.chunks)
	defer func() { _ = answers.Close() }()
	for buffer, other := make([]byte, readBytes), make([]byte, readBytes); ; buffer, other = other, buffer {
		var n int
		if n, p.err = answers.Read(buffer); p.err != nil {
			return
		}
		select {
		case p.chunks <- buffer[:n]:
		case <-p.closed:
			p.err = os.ErrClosed
			return
		}
	}
}

// read returns os.ErrDeadlineExceeded if nothing comes in time.
func (p *answerPipe) read(dst []byte, timeout time.Duration) (int, error) {
	if len(p.unread) == 0 {
		p.timer.Reset(timeout)
		select {
		case chunk, open := <-p.chunks:
			if p.unread = chunk; !open {
				return 0, p.err
			}
		case <-p.timer.C:
			return 0, os.ErrDeadlineExceeded
		}
	}
	n := copy(dst, p.unread)
	p.unread = p.unread[n:]
	return n, nil
}

// Close may be called once. The goroutine ends when the worker has.
func (p *answerPipe) Close() error {
	close(p.closed)
	return nil
}

// becomeWorker sets this process up as a worker, and returns its end of the answer pipe.
func becomeWorker() *os.File {
	// WASAPI and DirectSound set COM up only on the thread that starts PortAudio.
	runtime.LockOSThread()
	// Here signal.Ignore would leave the default handler, which ends the process.
	signal.Notify(make(chan os.Signal, 1), os.Interrupt, syscall.SIGTERM)
	handle, _ := strconv.ParseUint(os.Getenv(answerHandleVariable), 10, 64) // without one, the first write fails
	return os.NewFile(uintptr(handle), "answers")
}

func ownProgram() (string, error) { return os.Executable() }

// monotonic reads a clock that all processes share, which Go's own monotonic readings are not.
func monotonic() time.Duration {
	read, perSecond := performanceCounter()
	var count int64
	_, _, _ = syscall.SyscallN(read, uintptr(unsafe.Pointer(&count))) // it cannot fail
	return time.Duration(count/perSecond)*time.Second + time.Duration(count%perSecond*int64(time.Second)/perSecond)
}

var performanceCounter = sync.OnceValues(func() (read uintptr, perSecond int64) {
	// Go's clock moves with the system's timer, by default in steps of 15.6 ms.
	_ = windows.TimeBeginPeriod(1)
	kernel := windows.NewLazySystemDLL("kernel32.dll")
	_, _, _ = kernel.NewProc("QueryPerformanceFrequency").Call(uintptr(unsafe.Pointer(&perSecond))) // it cannot fail
	return kernel.NewProc("QueryPerformanceCounter").Addr(), perSecond
})
