package terminal

import (
	"os"
	"strings"
	"time"

	tea "charm.land/bubbletea/v2"

	"github.com/entrain/entrain/tracker"
)

const (
	refreshEvery = 100 * time.Millisecond // for the meters; a beat is drawn as it comes
	flashTime    = 90 * time.Millisecond
	noticeTime   = time.Second // how long a key's name stays on screen
	logLines     = 3
)

type (
	refresh  struct{}
	flashEnd struct{}
)

// A model turns beats, keys and the passing of time into frames.
type model struct {
	monitor  *monitor
	frame    frame
	noticeAt time.Time
}

func newModel(m *monitor) *model {
	return &model{monitor: m, frame: frame{input: m.config.Input, palette: newPalette(os.Getenv("NO_COLOR") == "")}}
}

func after(wait time.Duration, msg tea.Msg) tea.Cmd {
	return tea.Tick(wait, func(time.Time) tea.Msg { return msg })
}

func (m *model) nextBeat() tea.Msg {
	select {
	case beat := <-m.monitor.beats:
		return beat
	case <-m.monitor.finished:
		return nil
	}
}

func (m *model) Init() tea.Cmd { return tea.Batch(m.nextBeat, after(0, refresh{})) }

func (m *model) Update(msg tea.Msg) (tea.Model, tea.Cmd) {
	switch msg := msg.(type) {
	case tea.WindowSizeMsg:
		m.frame.width, m.frame.height = msg.Width, msg.Height
	case tea.KeyPressMsg:
		return m, m.press(strings.ToLower(msg.String()))
	case tracker.Event:
		m.refresh()
		m.frame.beat, m.frame.flash = msg, true
		return m, tea.Batch(m.nextBeat, after(flashTime, flashEnd{}))
	case flashEnd:
		m.frame.flash = false
	case refresh:
		m.refresh()
		return m, after(refreshEvery, refresh{})
	}
	return m, nil
}

func (m *model) refresh() {
	f := &m.frame
	f.view, f.sinks, f.log = m.monitor.link.View(), m.monitor.link.Others(), m.monitor.log.last(logLines)
	if !f.view.Beating() {
		f.beat = tracker.Event{}
	}
	if time.Since(m.noticeAt) > noticeTime {
		f.notice = ""
	}
}

func (m *model) press(key string) tea.Cmd {
	switch key {
	case "q", "ctrl+c", "ctrl+\\":
		return tea.Quit
	case "ctrl+z":
		return tea.Suspend
	case "ctrl+l":
		return tea.ClearScreen
	}
	if command, name := commandFor(key, m.monitor.link.View().InputTime(time.Now())); command != nil {
		select {
		case m.monitor.config.Keys <- command:
			m.frame.notice, m.noticeAt = name, time.Now()
		default: // the input has stalled, and with it the tracker
		}
	}
	return nil
}

func (m *model) View() tea.View {
	view := tea.NewView(m.frame.draw())
	view.AltScreen = true
	return view
}
