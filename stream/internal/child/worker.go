package child

import (
	"bytes"
	"encoding/json"
	"os"
	"os/exec"
	"runtime"

	"github.com/rs/zerolog"
)

// StartWorker starts a copy of this program under a name, with a request as its argument, in JSON. The
// worker answers on a pipe of its own, since libraries print to standard output. That goes to the debug log.
func StartWorker(name string, request any, log *zerolog.Logger) (*Process, error) {
	program, err := ownProgram()
	if err != nil {
		return nil, err
	}
	argument, err := json.Marshal(request)
	if err != nil {
		return nil, err
	}
	cmd := &exec.Cmd{Path: program, Args: []string{name, string(argument)}}
	if log.GetLevel() <= zerolog.DebugLevel {
		cmd.Stderr = &lineLogger{log: log}
		cmd.Stdout = cmd.Stderr
	}
	return start(cmd, func(answers *os.File) { handOver(cmd, answers) }, func(status error) {
		log.Debug().AnErr("status", status).Msg(name + " has ended")
	})
}

// AsWorker returns the request and the pipe for answers, if this process was started as the worker
// of this name, or else a nil pipe. From then on it ignores Ctrl-C, which reaches a whole process group.
func AsWorker(name string) (request string, answers *os.File) {
	if len(os.Args) != 2 || os.Args[0] != name {
		return "", nil
	}
	return os.Args[1], becomeWorker(name)
}

// ownProgram prefers Linux's path, which still leads to this build after an upgrade has replaced its file.
func ownProgram() (string, error) {
	const self = "/proc/self/exe"
	if _, err := os.Stat(self); err == nil && runtime.GOOS == "linux" {
		return self, nil
	}
	return os.Executable()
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
