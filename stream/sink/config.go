package sink

import (
	"io"
	"os"
	"slices"
	"time"

	"github.com/rs/zerolog"

	"github.com/entrain/entrain/tracker"
)

// Config chooses the sinks of a run. Each has a Lead: how long before a beat sounds it is sent there.
type Config struct {
	// Live says that the input comes at its own pace, so that snapshots carry a wall time. Without
	// it there can be no sink but Print.
	Live  bool
	Input string         // the name of the device or file, for the monitors
	Log   zerolog.Logger // for the receivers' health; the zero value is silent

	Print    *Print
	OSC      []OSC
	OS2L     []OS2L
	MIDI     []MIDI
	Web      *Web
	Terminal *Terminal

	Link       *Link
	OSCControl string // HOST:PORT, or a port alone for loopback, at which commands are taken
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

// OSC sends Open Sound Control over UDP. A message whose address is empty is not sent.
type OSC struct {
	Target string // HOST:PORT, which need not be listening yet
	Lead   time.Duration

	Beat  string // the address for int n, float bpm, int beat in bar or 0, float confidence
	Tempo string // for float bpm
	State string // for the state's name
	Phase string // for a float from 0 to 1, 60 times a second

	Bar     string // for int bar in phrase or 0, on the first beat of each bar
	Section string // for the section's name
	Levels  string // for float bass, float mid, float high

	Resolume bool // also drive Resolume's tempo controller
	// ResyncPhrases is how many phrases lie between Resolume's resyncs. Given 0, it gets one only on
	// locking and when the count has moved.
	ResyncPhrases int
}

// OS2L sends beats to lighting software, and connects again whenever that comes back.
type OS2L struct {
	Target string // HOST:PORT, or "auto" for every desk that DNS-SD finds
	Lead   time.Duration
}

// MIDI sends MIDI clock. The port is held by a second copy of the program, which never reaches main.
type MIDI struct {
	Port string // a part of an output's name, or "virtual" to offer a port
	Lead time.Duration
	Note *MIDINote // nil for the clock alone
}

// A MIDINote is played on each beat, and louder on the first of a bar.
type MIDINote struct {
	Number  int // 0 to 127
	Channel int // 1 to 16
}

// Link leads an Ableton Link session. It runs the program entrain-link, from beside this one or the PATH.
type Link struct {
	Lead time.Duration
	// Standby joins the session, but leaves it alone until the user turns leading on.
	Standby bool
}

// Web serves a monitor page, and the events as server-sent events.
type Web struct {
	Address string   // HOST:PORT, or a port alone for loopback
	Origins []string // of other pages that may read the events
	Onsets  bool     // send onsets too
	Lead    time.Duration

	Sections, Levels bool // send those events too

	// Control gives the page buttons, which act through Set.Control. They need a random key, and the
	// address that holds it is logged.
	Control bool
	// KeyScreen, if set, is a terminal on which that address is shown with its QR code. A Terminal
	// monitor shows them in its place.
	KeyScreen io.Writer

	// URL, if set, is where a reverse proxy serves the page. The address with the key is then at it.
	URL string
}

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
		slices.ContainsFunc(c.OSC, func(o OSC) bool { return o.Section != "" })
	config.Levels = config.Levels || monitored || printed(tracker.LevelsEvent) ||
		slices.ContainsFunc(c.OSC, func(o OSC) bool { return o.Levels != "" })
	return config
}
