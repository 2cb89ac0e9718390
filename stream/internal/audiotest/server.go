//go:build unix

// Package audiotest runs private PulseAudio, PipeWire and JACK servers for tests, so that real capture and
// real MIDI can be tried on a machine with no sound card, and without touching the user's own.
// The tests of cmd/entrain, which cannot import it from here, reach it by a link in their testdata folder.
package audiotest

import (
	"bytes"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"syscall"
	"testing"
	"time"
)

// startLimit is generous, for a loaded machine.
const startLimit = 30 * time.Second

// A Server is a sound server that lives until its test ends.
type Server struct {
	t       testing.TB
	env     []string // what leads a client to this server and to no other
	bin     string   // if not empty, a folder of programs that comes before the PATH
	argv    []string
	probe   []string // a command that succeeds once the server is ready
	process *exec.Cmd
}

// Env returns the environment for a client of this server.
func (s *Server) Env() []string { return append(os.Environ(), s.env...) }

// Setenv makes the test's own process a client of this server.
func (s *Server) Setenv(t testing.TB) {
	for _, setting := range s.env {
		name, value, _ := strings.Cut(setting, "=")
		t.Setenv(name, value)
	}
}

// Command returns a client of this server, which is killed when the test ends.
func (s *Server) Command(name string, args ...string) *exec.Cmd {
	cmd := exec.CommandContext(s.t.Context(), s.program(name), args...)
	cmd.Env = s.Env()
	return cmd
}

func (s *Server) program(name string) string {
	if path := filepath.Join(s.bin, name); s.bin != "" && exists(path) {
		return path
	}
	return name
}

// Run runs a client that must succeed, and returns what it prints.
func (s *Server) Run(name string, args ...string) string {
	s.t.Helper()
	out, err := s.Command(name, args...).CombinedOutput()
	if err != nil {
		s.t.Fatalf("%s %q: %v: %s", name, args, err, out)
	}
	return strings.TrimSpace(string(out))
}

// Await runs a client again and again until it succeeds.
func (s *Server) Await(name string, args ...string) {
	s.t.Helper()
	for deadline := time.Now().Add(startLimit); time.Now().Before(deadline); time.Sleep(50 * time.Millisecond) {
		if s.Command(name, args...).Run() == nil {
			return
		}
	}
	s.Run(name, args...)
}

// Start starts a client from Command, and leaves it running until the test ends.
func (s *Server) Start(client *exec.Cmd) {
	s.t.Helper()
	if err := client.Start(); err != nil {
		s.t.Fatal(err)
	}
	s.t.Cleanup(func() { _ = client.Wait() }) // the end of the test kills it
}

// Kill ends the server without warning.
func (s *Server) Kill() { s.end(syscall.SIGKILL) }

// Freeze stops the server dead, with its sockets open.
func (s *Server) Freeze() { s.signal(syscall.SIGSTOP) }

// Thaw undoes Freeze.
func (s *Server) Thaw() { s.signal(syscall.SIGCONT) }

// Restart starts the server again after Kill, and waits until it is ready.
func (s *Server) Restart() {
	s.t.Helper()
	var log bytes.Buffer
	s.process = exec.Command(s.program(s.argv[0]), s.argv[1:]...)
	s.process.Env, s.process.Stdout, s.process.Stderr = s.Env(), &log, &log
	s.process.WaitDelay = time.Second
	if err := s.process.Start(); err != nil {
		s.process = nil
		s.t.Fatal(err)
	}
	for deadline := time.Now().Add(startLimit); s.Command(s.probe[0], s.probe[1:]...).Run() != nil; {
		if time.Now().After(deadline) {
			s.Kill()
			s.t.Fatalf("%s did not start:\n%s", s.argv[0], &log)
		}
		time.Sleep(50 * time.Millisecond)
	}
}

func (s *Server) start() *Server {
	s.t.Helper()
	for _, program := range []string{s.argv[0], s.probe[0]} {
		if _, err := exec.LookPath(s.program(program)); err != nil && runtime.GOOS != "linux" {
			s.t.Skipf("needs %s", program)
		} else if err != nil {
			s.t.Fatalf("%v: install it, as `make test` does", err)
		}
	}
	s.t.Cleanup(func() { s.end(syscall.SIGTERM) })
	s.Restart()
	return s
}

func (s *Server) signal(signal syscall.Signal) {
	s.t.Helper()
	if err := s.process.Process.Signal(signal); err != nil {
		s.t.Fatalf("sending %s the signal %v: %v", s.argv[0], signal, err)
	}
}

// end ignores errors, since they only say that the server is dead.
func (s *Server) end(signal syscall.Signal) {
	if s.process == nil {
		return
	}
	process := s.process.Process
	_ = process.Signal(signal)
	_ = process.Signal(syscall.SIGCONT)
	overdue := time.AfterFunc(3*time.Second, func() { _ = process.Kill() })
	defer overdue.Stop()
	_ = s.process.Wait()
	s.process = nil
}
