// Package midi sends MIDI clock, transport and notes, and takes commands from a pedal or a pad: through
// JACK, or through RtMidi on its other back ends.
//
// Each port is held by a second process, a copy of the program that this package's init takes over.
package midi

import (
	"context"
	"encoding/json"
	"fmt"
	"time"

	"github.com/entrain/entrain/stream/internal/child"
	"github.com/entrain/entrain/stream/sink/internal/cue"
	"github.com/entrain/entrain/stream/sink/internal/hub"
	"github.com/entrain/entrain/stream/sink/output"
	"github.com/entrain/entrain/tracker"
)

// updateEvery is how often the worker hears of the timeline while there is a beat.
const updateEvery = 50 * time.Millisecond

type sender struct {
	hub.Sink
	link      *hub.Link
	transport *Transport
	cues      *cue.Latest
}

// OpenOutput returns a sink that clocks an output.
func OpenOutput(link *hub.Link, config output.MIDI, transport *Transport) (hub.Sink, error) {
	r := request{Direction: outgoing, Port: config.Port, KeepClock: config.KeepClock, SectionNotes: map[tracker.Section]Note{}}
	if note := config.Note; note != nil {
		r.BeatNote = &Note{Number: byte(note.Number), Channel: byte(note.Channel - 1)}
		link.Describe(fmt.Sprintf("note %d", note.Number))
	}
	for section, number := range map[tracker.Section]*int{tracker.Break: config.BreakNote, tracker.Drop: config.DropNote, tracker.Resume: config.ResumeNote} {
		if number != nil {
			r.SectionNotes[section] = Note{Number: byte(*number), Channel: byte(config.NoteChannel - 1)}
		}
	}
	s := &sender{link: link, transport: transport, cues: cue.NewLatest()}
	var err error
	s.Sink, err = keepOpen(link, r, s.serve)
	return s, err
}

func (*sender) Wants(t tracker.EventType) bool { return t == tracker.SectionEvent }

func (s *sender) Send(m hub.Message) { s.cues.Begin(m.Section, s.link.View().Timeline) }

// serve keeps a worker up to date.
func (s *sender) serve(ctx context.Context, w *child.Process) (problem string) {
	ticker := time.NewTicker(updateEvery)
	defer ticker.Stop()
	for reports := w.Lines(ctx); ; {
		view := s.link.View()
		line, _ := json.Marshal(s.update(view)) // a timeline's numbers are finite
		if err := w.Send(line); err != nil {
			return driverProblem(err)
		} else if ctx.Err() != nil { // only now, since a run's last event can be the end of a break
			return ""
		}
		ticks := ticker.C
		if !view.Beating() {
			ticks = nil
		}
		select {
		case <-ctx.Done():
		case <-ticks:
		case <-s.cues.Changed():
		case <-s.link.BeatingChanged():
		case line, alive := <-reports:
			if !alive {
				return problem
			}
			problem = showHealth(s.link, parseReport(line))
		}
	}
}

// update holds only the beat's part of a view.
func (s *sender) update(view hub.View) update {
	line, now := view.Timeline, time.Now()
	u := update{Commands: s.transport.commands(), Cue: s.cues.Cue()}
	if u.Heard = now; view.Beating() {
		u.Heard = now.Add(view.Heard.Sub(now) - s.link.Lead())
		u.Timeline = tracker.Timeline{
			Now: line.Now, State: line.State, NextN: line.NextN, NextT: line.NextT, Period: line.Period,
			BeatInBar: line.BeatInBar, BeatsPerBar: line.BeatsPerBar, CountIn: line.CountIn,
		}
	}
	return u
}
