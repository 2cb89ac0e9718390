// Package terminal is the full-screen monitor, with the keys by which a user overrules the tracker.
package terminal

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"syscall"
	"time"

	tea "charm.land/bubbletea/v2"
	"golang.org/x/term"

	"github.com/entrain/entrain/stream/sink/internal/hub"
	"github.com/entrain/entrain/tracker"
)

// quitLimit is how long the screen gets to tidy itself. A terminal that has stopped reading never does.
const quitLimit = 350 * time.Millisecond

// Config sets the monitor up.
type Config struct {
	Screen    *os.File
	DivertLog func(io.Writer) (restore func()) // may be nil
	Input     string

	RemoteURL  string      // of the web controls, if there are any
	RemoteUsed func() bool // reports whether that has been opened
}

type monitor struct {
	config   Config
	link     *hub.Link
	program  *tea.Program
	beats    chan tracker.Event
	finished chan struct{}

	keyboard   *os.File // nil if there is none
	modes      *term.State
	log        *logTail
	restoreLog func()

	count   int64
	lastBPM float64
}

// Open takes the screen until Close. When the user quits, it ends the run.
func Open(link *hub.Link, config Config) (hub.Sink, error) {
	if config.Screen == nil || !term.IsTerminal(int(config.Screen.Fd())) {
		return nil, errors.New("the monitor needs a terminal")
	}
	m := &monitor{
		config: config, link: link, beats: make(chan tracker.Event, 1), finished: make(chan struct{}),
		log: &logTail{}, restoreLog: func() {},
	}
	keys := tea.WithInput(nil)
	if m.keyboard, m.modes = openKeyboard(); m.keyboard != nil {
		keys = tea.WithInput(m.keyboard)
	}
	if config.DivertLog != nil {
		m.restoreLog = config.DivertLog(m.log)
	}
	m.program = tea.NewProgram(newModel(m), tea.WithOutput(config.Screen), keys, tea.WithoutSignalHandler())

	// Left to the runtime, SIGQUIT would end the program with the terminal still raw.
	quit, release := signal.NotifyContext(context.Background(), syscall.SIGQUIT)
	context.AfterFunc(quit, func() { link.End(nil) })
	go func() {
		defer close(m.finished)
		defer release()
		// Any other error says that the terminal has hung up, which is a way to quit.
		if _, err := m.program.Run(); errors.Is(err, tea.ErrProgramPanic) {
			link.End(fmt.Errorf("the monitor failed: %w", err))
		}
	}()
	return m, nil
}

// openKeyboard turns to the controlling terminal when standard input carries the audio.
func openKeyboard() (*os.File, *term.State) {
	if modes, err := term.GetState(int(os.Stdin.Fd())); err == nil {
		return os.Stdin, modes
	}
	keyboard, err := os.OpenFile(keyboardPath, os.O_RDWR, 0)
	if err != nil {
		return nil, nil
	}
	modes, err := term.GetState(int(keyboard.Fd()))
	if err != nil {
		_ = keyboard.Close()
		return nil, nil
	}
	return keyboard, modes
}

func (*monitor) Wants(t tracker.EventType) bool { return t == tracker.BeatEvent }

// Send does not wait for the screen, so that Close is always reached.
func (m *monitor) Send(beat hub.Message) {
	m.count, m.lastBPM = beat.N, beat.BPM
	select {
	case m.beats <- beat.Event:
	default:
	}
}

// Close gives the terminal back, with what was logged meanwhile and a line on the run.
func (m *monitor) Close() {
	go m.program.Send(tea.Quit())
	select {
	case <-m.finished:
	case <-time.After(quitLimit):
	}
	if m.keyboard != nil {
		_ = term.Restore(int(m.keyboard.Fd()), m.modes) // it fails if the terminal is gone
		if m.keyboard != os.Stdin {
			_ = m.keyboard.Close()
		}
	}
	m.restoreLog()
	for _, line := range m.log.last(keptLines) {
		_, _ = fmt.Fprintln(m.config.Screen, line)
	}
	if m.count > 0 {
		_, _ = fmt.Fprintf(m.config.Screen, "%d beats, the last at %.1f BPM\n", m.count, m.lastBPM)
	}
}
