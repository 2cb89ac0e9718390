// Package printer writes events as lines of text, usually to standard output.
package printer

import (
	"fmt"
	"io"
	"slices"
	"strconv"

	"github.com/entrain/entrain/stream/sink/internal/hub"
	"github.com/entrain/entrain/tracker"
)

// A Format appends a message as one line, without its end.
type Format func(dst []byte, m hub.Message) []byte

// A Printer writes each event at once, and waits for its reader as long as it must.
type Printer struct {
	w      io.Writer
	format Format
	types  []tracker.EventType
	lines  []byte
}

// New returns a printer for events of the given types.
func New(w io.Writer, format Format, types []tracker.EventType) *Printer {
	return &Printer{w: w, format: format, types: types}
}

// Print writes the events with a single call to the writer.
func (p *Printer) Print(events []tracker.Event) error {
	for _, event := range events {
		p.add(hub.Message{Event: event})
	}
	return p.flush()
}

func (p *Printer) wants(t tracker.EventType) bool { return slices.Contains(p.types, t) }

func (p *Printer) add(m hub.Message) {
	if p.wants(m.Type) {
		p.lines = append(p.format(p.lines, m), '\n')
	}
}

func (p *Printer) flush() error {
	if len(p.lines) == 0 {
		return nil
	}
	_, err := p.w.Write(p.lines)
	p.lines = p.lines[:0]
	if err != nil {
		return fmt.Errorf("cannot print events: %w", err)
	}
	return nil
}

// AppendTime is the Format that gives an event's time alone.
func AppendTime(dst []byte, m hub.Message) []byte {
	return strconv.AppendFloat(dst, m.T, 'f', 4, 64)
}

// AppendText is the Format for people to read.
func AppendText(dst []byte, e hub.Message) []byte {
	dst = fmt.Appendf(dst, "%9.3f s  %-5s ", e.T, e.Type)
	switch e.Type {
	case tracker.BeatEvent:
		dst = fmt.Appendf(dst, "%-6d %6.2f BPM  confidence %.2f", e.N, e.BPM, e.Confidence)
		if e.BeatInBar > 0 {
			dst = fmt.Appendf(dst, "  %d of %d", e.BeatInBar, e.BeatsPerBar)
		}
		if e.BarInPhrase > 0 {
			dst = fmt.Appendf(dst, ", bar %d of %d", e.BarInPhrase, hub.BarsPerPhrase)
		}
	case tracker.TempoEvent:
		dst = fmt.Appendf(dst, "%-6s %6.2f BPM  confidence %.2f", "", e.BPM, e.Confidence)
	case tracker.StateEvent:
		dst = append(dst, e.State.String()...)
	case tracker.OnsetEvent:
		dst = fmt.Appendf(dst, "strength %.2f", e.Strength)
	case tracker.SectionEvent:
		dst = append(dst, e.Section.String()...)
	case tracker.LevelsEvent:
		dst = fmt.Appendf(dst, "bass %.2f  mid %.2f  high %.2f", e.Levels.Bass, e.Levels.Mid, e.Levels.High)
	}
	return dst
}
