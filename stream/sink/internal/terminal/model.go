package terminal

import (
	"slices"
	"strings"
	"time"

	tea "charm.land/bubbletea/v2"

	"github.com/entrain/entrain/stream/sink/internal/hub"
	"github.com/entrain/entrain/tracker"
)

const (
	refreshEvery = 100 * time.Millisecond // for the meters; a beat is drawn as it comes
	flashTime    = 90 * time.Millisecond
	noticeTime   = time.Second            // how long a key's name stays on screen
	refusalTime  = 4 * time.Second        // and why it did nothing
	idleEvery    = 250 * time.Millisecond // refreshEvery, while there is no music
	quitWindow   = 5 * time.Second        // in which a second q quits
)

type (
	refresh  struct{}
	flashEnd struct{}
)

// A model turns beats, keys and the passing of time into frames.
type model struct {
	monitor   *monitor
	frame     frame
	noticeEnd time.Time
	typedAt   time.Time // of the last digit
	marksOne  bool      // that was a 1, and the first
	quitAt    time.Time // of the last q
	keyUnseen bool      // the remote's key is shown only because the run has just begun
}

func newModel(m *monitor) *model {
	f := frame{input: m.config.Input, palette: newPalette(usesColour()), remoteURL: m.config.RemoteURL}
	if f.remoteURL != "" {
		f.remoteCode, f.showingKey = f.qrCode(f.remoteURL), true
	}
	return &model{monitor: m, frame: f, keyUnseen: f.showingKey}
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
	case typingEnd:
		if time.Time(msg).Equal(m.typedAt) {
			return m, m.endTyping()
		}
	case answer:
		m.frame.notice, m.frame.refusal, m.noticeEnd = msg.label, "", time.Now().Add(noticeTime)
		if msg.err != nil {
			m.frame.refusal, m.noticeEnd = msg.err.Error(), time.Now().Add(refusalTime)
		}
		m.refresh()
	case flashEnd:
		m.frame.flash = false
	case refresh:
		m.refresh()
		if m.frame.view.Timeline.State == tracker.Silent {
			return m, after(idleEvery, refresh{})
		}
		return m, after(refreshEvery, refresh{})
	}
	return m, nil
}

func (m *model) refresh() {
	f := &m.frame
	f.view, f.sinks, f.log = m.monitor.link.View(), m.monitor.link.Others(), m.monitor.log.last(logRows)
	f.song, f.keys = m.monitor.link.Rig().Song(), keyHelp(m.monitor.link.Rig())
	if !f.view.Beating() {
		f.beat = tracker.Event{}
	}
	if time.Now().After(m.noticeEnd) {
		f.notice, f.refusal = "", ""
	}
	if time.Since(m.quitAt) > quitWindow {
		f.askingToQuit = false
	}
	if m.keyUnseen && m.monitor.config.RemoteUsed() {
		f.showingKey, m.keyUnseen = false, false
	}
}

func (m *model) press(key string) tea.Cmd {
	f := &m.frame
	asked := f.askingToQuit
	f.askingToQuit, f.showingKey, m.keyUnseen = false, key == "k" && f.remoteURL != "" && !f.showingKey, false
	switch key {
	case "q":
		return m.quitOrAsk(asked)
	case "ctrl+c", "ctrl+\\":
		return tea.Quit
	case "ctrl+z":
		return tea.Suspend
	case "ctrl+l":
		return tea.ClearScreen
	}
	return m.commandKey(key)
}

// quitOrAsk keeps one stray q from ending a show that has outputs open.
func (m *model) quitOrAsk(asked bool) tea.Cmd {
	if asked || !slices.ContainsFunc(m.monitor.link.Others(), hub.Health.IsOutput) {
		return tea.Quit
	}
	m.frame.askingToQuit, m.quitAt = true, time.Now()
	return nil
}

func (m *model) View() tea.View {
	view := tea.NewView(m.frame.draw())
	view.AltScreen = true
	return view
}
