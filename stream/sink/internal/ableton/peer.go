package ableton

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"time"

	"github.com/entrain/entrain/stream/internal/child"
)

const (
	programName = "entrain-link"
	greeting    = programName + " 1"

	answerLimit = 3 * time.Second
)

var errNoProgram = errors.New("--link needs the program " + programName + ", beside entrain or on the PATH. " +
	"It comes in Entrain's packages; from source, install g++ and ableton-link-dev and run 'make install' (see docs/link.md)")

// findProgram prefers the copy that was installed with this program.
func findProgram() (string, error) {
	if self, err := os.Executable(); err == nil {
		if self, err = filepath.EvalSymlinks(self); err == nil {
			if path, err := exec.LookPath(filepath.Join(filepath.Dir(self), programName)); err == nil {
				return path, nil
			}
		}
	}
	path, err := exec.LookPath(programName)
	if err != nil {
		return "", errNoProgram
	}
	return path, nil
}

// A peer is a running entrain-link. Its source describes the commands.
type peer struct{ *child.Process }

// A session is what a peer sees at one moment.
type session struct {
	at    time.Time
	peers int // other than itself
	bpm   float64
	phase float64 // beats into the quantum
}

func startPeer(ctx context.Context, program string) (*child.Process, error) {
	process, err := child.Start(program)
	if err != nil {
		return nil, fmt.Errorf("cannot start %s: %w", programName, err)
	}
	line, err := process.Line(ctx, child.StartLimit)
	if err == nil && string(line) != greeting {
		err = errors.New("is of another release; install the one that came with this entrain")
	}
	if err != nil {
		process.Stop(0)
		return nil, fmt.Errorf("%s %w", program, err)
	}
	return process, nil
}

func (p peer) session(ctx context.Context, quantum float64) (s session, err error) {
	if err := p.Send(fmt.Appendf(nil, "state %g", quantum)); err != nil {
		return s, err
	}
	line, err := p.Line(ctx, answerLimit)
	if err != nil {
		return s, err
	}
	var micros int64
	if _, err := fmt.Sscanf(string(line), "%d %d %f %f", &micros, &s.peers, &s.bpm, &s.phase); err != nil {
		return s, fmt.Errorf("answers %.80q", line)
	}
	now := time.Now()
	s.at = now.Add(time.UnixMicro(micros).Sub(now)) // onto the monotonic clock
	return s, nil
}

// apply makes a correction to the session as it was at a time.
func (p peer) apply(c correction, quantum float64, at time.Time) (err error) {
	if c.bpm > 0 {
		err = p.Send(fmt.Appendf(nil, "tempo %.4f", c.bpm))
	}
	if c.force && err == nil {
		err = p.Send(fmt.Appendf(nil, "force %.6f %g %d", c.phase, quantum, at.UnixMicro()))
	}
	return err
}
