package child

import (
	"crypto/rand"
	"fmt"
	"os"
	"os/exec"
	"os/signal"
	"runtime"
	"strconv"
	"syscall"
	"unsafe"

	"golang.org/x/sys/windows"
)

// Windows has no numbered descriptors, so this environment variable holds the inherited handle.
const answerHandleVariable = "ENTRAIN_WORKER_HANDLE"

// newPipe makes a named pipe, since an anonymous one has no deadlines. It has room for one client, us.
func newPipe() (ours, theirs *os.File, err error) {
	name := windows.StringToUTF16Ptr(`\\.\pipe\entrain-` + rand.Text())
	r, err := windows.CreateNamedPipe(name, windows.PIPE_ACCESS_INBOUND|windows.FILE_FLAG_OVERLAPPED|windows.FILE_FLAG_FIRST_PIPE_INSTANCE,
		windows.PIPE_REJECT_REMOTE_CLIENTS, 1, 0, pipeBytes, 0, nil)
	if err != nil {
		return nil, nil, err
	}
	inheritable := &windows.SecurityAttributes{Length: uint32(unsafe.Sizeof(windows.SecurityAttributes{})), InheritHandle: 1}
	w, err := windows.CreateFile(name, windows.GENERIC_WRITE|windows.FILE_READ_ATTRIBUTES, 0, inheritable, windows.OPEN_EXISTING, 0, 0)
	if err != nil {
		_ = windows.Close(r)
		return nil, nil, err
	}
	return os.NewFile(uintptr(r), "answers"), os.NewFile(uintptr(w), "answers"), nil
}

func handOver(cmd *exec.Cmd, answers *os.File) {
	handle := syscall.Handle(answers.Fd())
	cmd.Env = append(cmd.Environ(), fmt.Sprintf("%s=%d", answerHandleVariable, handle))
	// With no console, the worker gets neither Ctrl-C nor a window of its own.
	cmd.SysProcAttr = &syscall.SysProcAttr{AdditionalInheritedHandles: []syscall.Handle{handle}, CreationFlags: windows.DETACHED_PROCESS}
}

func becomeWorker(string) (answers *os.File) {
	// WASAPI and DirectSound set COM up only on the thread that starts PortAudio.
	runtime.LockOSThread()
	// Go's clock moves with the system's timer, by default in steps of 15.6 ms.
	_ = windows.TimeBeginPeriod(1)
	// Here signal.Ignore would leave the default handler, which ends the process.
	signal.Notify(make(chan os.Signal, 1), os.Interrupt, syscall.SIGTERM)
	handle, _ := strconv.ParseUint(os.Getenv(answerHandleVariable), 10, 64) // without one, the first write fails
	return os.NewFile(uintptr(handle), "answers")
}
