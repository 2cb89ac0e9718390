package sink

import (
	"io"
	"os"
	"slices"
	"time"

	"github.com/rs/zerolog"

	"github.com/entrain/entrain/stream/sink/output"
	"github.com/entrain/entrain/tracker"
)

// Config chooses the sinks of a run. Each has a Lead: how long before a beat sounds it is sent there.
type Config struct {
	// Live says that the input comes at its own pace, so that snapshots carry a wall time. Without
	// it there can be no sink but Print.
	Live  bool
	Input string         // the name of the device or file, for the monitors
	Log   zerolog.Logger // for the receivers' health; the zero value is silent
	// Delay has everything sent that much later, for speakers that lag the input. See Set.Drain.
	Delay time.Duration

	Print    *Print
	OSC      []OSC
	OS2L     []OS2L
	MIDI     []MIDI
	Web      *Web
	Terminal *Terminal

	Link        *Link
	OSCControl  string // HOST:PORT, or a port alone for loopback, at which commands are taken
	MIDIControl *MIDIControl
	SetList     string // the path of a table of songs, for the commands next and previous
}

// A Format is a way to print events.
type Format string

// The formats.
const (
	JSONL Format = "jsonl" // one JSON object a line
	Times Format = "times" // one beat time a line, and no other event
	Text  Format = "text"  // columns for people to read
)

// Print writes events as lines.
type Print struct {
	To     io.Writer
	Format Format
	Events []tracker.EventType
	Lead   time.Duration
	// KeepGoing lets the run go on when nothing more can be printed, as when the reader leaves.
	KeepGoing bool
	// Saving says that the run also writes files, so that its end for want of a reader is worth a warning.
	Saving bool
}

// The settings of the outputs that are other programs.
//
//nolint:revive // each is documented where it is declared
type (
	OSC         = output.OSC
	OS2L        = output.OS2L
	MIDI        = output.MIDI
	MIDINote    = output.MIDINote
	MIDIControl = output.MIDIControl
	Link        = output.Link
	Web         = output.Web
)

// Terminal shows a full-screen monitor, whose keys act through Set.Control.
type Terminal struct {
	Screen *os.File
	// DivertLog, if set, sends the program's log to w, as lines of text, until restore is called.
	// A log that goes to the same terminal needs it.
	DivertLog func(w io.Writer) (restore func())
	Lead      time.Duration
}

// Configure returns a tracker's configuration with the sections and levels turned on if a sink uses them.
func (c Config) Configure(config tracker.Config) tracker.Config {
	monitored := c.Web != nil || c.Terminal != nil
	printed := func(t tracker.EventType) bool { return c.Print != nil && slices.Contains(c.Print.Events, t) }
	config.Sections = config.Sections || monitored || printed(tracker.SectionEvent) ||
		slices.ContainsFunc(c.OSC, func(o OSC) bool { return o.Section != "" }) || len(c.OS2L) > 0 || slices.ContainsFunc(c.MIDI, MIDI.SendsSections)
	config.Levels = config.Levels || monitored || printed(tracker.LevelsEvent) ||
		slices.ContainsFunc(c.OSC, func(o OSC) bool { return o.Levels != "" || o.SendLevels })
	return config
}
