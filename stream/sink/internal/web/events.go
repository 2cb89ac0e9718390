package web

import (
	"cmp"
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"slices"
	"time"

	"github.com/entrain/entrain/stream/control"
	"github.com/entrain/entrain/stream/sink/internal/hub"
	"github.com/entrain/entrain/stream/sink/internal/plain"
	"github.com/entrain/entrain/tracker"
)

const (
	// streamBacklog is how many events a client may fall behind. Then it is cut off, and starts afresh.
	streamBacklog = 256
	statusEvery   = 100 * time.Millisecond
	// keepAliveEvery keeps a silent stream open through proxies, and finds out a client that has gone.
	keepAliveEvery = 10 * time.Second
)

// A stream is one client's line of events.
type stream struct{ events chan queued }

type queued struct {
	hub.Message
	at time.Time
}

// Wants implements hub.Sink.
func (s *Server) Wants(t tracker.EventType) bool { return slices.Contains(s.events, t) }

// Send waits for no client.
func (s *Server) Send(m hub.Message) {
	s.mu.Lock()
	defer s.mu.Unlock()
	switch m.Type {
	case tracker.StateEvent:
		if s.state = m; !m.State.Beating() {
			s.tempo = hub.Message{}
		}
	case tracker.TempoEvent:
		s.tempo = m
	}
	for st := range s.streams {
		select {
		case st.events <- queued{m, time.Now()}:
		default:
			s.link.Drop()
			delete(s.streams, st)
			close(st.events)
		}
	}
}

// join returns nil if there is no room.
func (s *Server) join() *stream {
	s.mu.Lock()
	defer s.mu.Unlock()
	if len(s.streams) == maxStreams {
		return nil
	}
	st := &stream{events: make(chan queued, streamBacklog)}
	for _, m := range []hub.Message{s.state, s.tempo} {
		if m.Type != 0 {
			st.events <- queued{Message: m}
		}
	}
	s.streams[st] = true
	return st
}

func (s *Server) leave(st *stream) {
	s.mu.Lock()
	defer s.mu.Unlock()
	delete(s.streams, st)
}

func (s *Server) serveEvents(w http.ResponseWriter, r *http.Request) {
	isPage := r.URL.Query().Has("status")
	st := s.join()
	if st == nil && isPage { // an EventSource cannot read a refusal
		w.Header().Set("Content-Type", "text/event-stream")
		_, _ = io.WriteString(w, "event: full\ndata:\n\n")
		return
	}
	if st == nil {
		w.Header().Set("Retry-After", "5")
		http.Error(w, fmt.Sprintf("This monitor serves at most %d clients.", maxStreams), http.StatusServiceUnavailable)
		return
	}
	defer s.leave(st)
	w.Header().Set("Content-Type", "text/event-stream")
	w.Header().Set("X-Accel-Buffering", "no") // or nginx holds the beats back until its buffer is full
	if r.Method == http.MethodHead {
		return
	}
	between, every := appendKeepAlive, keepAliveEvery
	if isPage {
		between, every = s.appendStatus, statusEvery
	}
	ticker := time.NewTicker(every)
	defer ticker.Stop()

	response := http.NewResponseController(w)
	for text := between([]byte("retry: 1000\n\n")); ; {
		_ = response.SetWriteDeadline(time.Now().Add(patience)) // our own server's writers have one
		if _, err := w.Write(text); err != nil || response.Flush() != nil {
			return
		}
		select {
		case q, open := <-st.events:
			if !open {
				return
			}
			text = s.appendEvent(text[:0], q)
		case <-ticker.C:
			text = between(text[:0])
		case <-r.Context().Done():
			return
		case <-s.closing:
			if len(st.events) == 0 {
				return
			}
			text = s.appendEvent(text[:0], <-st.events)
		}
	}
}

func (s *Server) appendEvent(dst []byte, q queued) []byte {
	if q.Perishable() && time.Since(q.at) > hub.StaleAfter {
		s.link.Drop()
		return dst
	}
	return append(hub.AppendJSON(append(dst, "data: "...), q.Message), "\n\n"...)
}

func appendKeepAlive(dst []byte) []byte { return append(dst, ":\n\n"...) }

// A status is what the page shows besides the events.
type status struct {
	Input      string       `json:"input"`
	Confidence float64      `json:"confidence"`
	Held       bool         `json:"held"`
	Offset     float64      `json:"offset"` // seconds by which the beats are moved later
	Link       *bool        `json:"link"`   // whether the Link session is being led, or null without one
	Overrides  []string     `json:"overrides"`
	Section    string       `json:"section"`
	Bands      [3]float64   `json:"bands"`
	Level      float64      `json:"level"`
	Clipping   bool         `json:"clipping"`
	Sinks      []hub.Health `json:"sinks"`
	Song       string       `json:"song"`
	Commands   []string     `json:"commands"` // those that have a meaning in this run
	Run        time.Time    `json:"run"`      // when it began
	Uptime     float64      `json:"uptime"`
}

func (s *Server) appendStatus(dst []byte) []byte {
	view := s.link.View()
	line, rig := view.Timeline, s.link.Rig()
	var commands []string
	for _, command := range control.Commands {
		if rig.Supports(command) == nil {
			commands = append(commands, command.Name)
		}
	}
	text, err := json.Marshal(status{
		Input: plain.Text(cmp.Or(view.Input.Name, s.input)), Confidence: line.Confidence,
		Held: line.Held, Offset: line.Overrides.Nudge, Link: rig.Leading(),
		Overrides: control.Overrides(line), Section: line.Section.String(),
		Bands: [...]float64{line.Levels.Bass, line.Levels.Mid, line.Levels.High},
		Level: view.Level, Clipping: view.Clipping, Sinks: s.link.Others(),
		Song: plain.Text(rig.Song()), Commands: commands, Run: s.started, Uptime: time.Since(s.started).Seconds(),
	})
	if err != nil { // a number that is not finite
		return appendKeepAlive(dst)
	}
	return fmt.Appendf(dst, "event: status\ndata: %s\n\n", text)
}
