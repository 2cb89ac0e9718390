package output

import (
	"cmp"
	"errors"
	"maps"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/entrain/entrain/stream/control"
)

const (
	maxMIDINumber = 127 // of a note or a controller
	midiChannels  = 16
)

// MIDI sends MIDI clock. The port is held by a second copy of the program, which never reaches main.
type MIDI struct {
	Port      string        `toml:"port"` // a part of an output's name, or "virtual" to offer a port
	Lead      time.Duration `toml:"lead"`
	KeepClock bool          `toml:"keep_clock"` // the clock runs on between songs

	// A note that is nil is not sent.
	Note        *MIDINote `toml:"note"`
	BreakNote   *int      `toml:"break_note"`
	DropNote    *int      `toml:"drop_note"`
	ResumeNote  *int      `toml:"resume_note"`
	NoteChannel int       `toml:"note_channel"` // 1 to 16
}

// A MIDINote is played on each beat, and louder on the first of a bar.
type MIDINote struct {
	Number  int `toml:"-"` // 0 to 127
	Channel int `toml:"-"` // 1 to 16, or 0 for the output's NoteChannel
}

// UnmarshalText reads the note's number.
func (n *MIDINote) UnmarshalText(typed []byte) error {
	number, err := strconv.ParseInt(string(typed), 0, 32)
	n.Number = int(number)
	return err
}

// SendsSections reports whether any section has a note.
func (m MIDI) SendsSections() bool { return cmp.Or(m.BreakNote, m.DropNote, m.ResumeNote) != nil }

// Normalize is described in the package's comment.
func (m *MIDI) Normalize() error {
	m.Port = strings.TrimSpace(m.Port)
	err := cmp.Or(checkLead(m.Lead), checkRange("note_channel", &m.NoteChannel, 1, midiChannels),
		checkRange("break_note", m.BreakNote, 0, maxMIDINumber), checkRange("drop_note", m.DropNote, 0, maxMIDINumber),
		checkRange("resume_note", m.ResumeNote, 0, maxMIDINumber))
	if err != nil || m.Note == nil {
		return err
	}
	m.Note = &MIDINote{Number: m.Note.Number, Channel: cmp.Or(m.Note.Channel, m.NoteChannel)}
	return cmp.Or(checkRange("note", &m.Note.Number, 0, maxMIDINumber), checkRange("note_channel", &m.Note.Channel, 1, midiChannels))
}

// MIDIControl takes commands from a pedal or a pad. While it maps nothing, any note is a tap.
type MIDIControl struct {
	Port    string `toml:"port"`    // a part of an input's name, or "virtual" to offer a port
	Channel int    `toml:"channel"` // 1 to 16, or 0 for any
	// Notes and Controllers map a number to a command with an optional value, such as "36" to "bpm 120".
	Notes       map[string]string `toml:"notes"`
	Controllers map[string]string `toml:"controllers"`
}

// Normalize is described in the package's comment.
func (m *MIDIControl) Normalize() error {
	m.Port = strings.TrimSpace(m.Port)
	return cmp.Or(checkRange("channel", &m.Channel, 0, midiChannels), checkMapping("notes", m.Notes), checkMapping("controllers", m.Controllers))
}

func checkMapping(table string, mapping map[string]string) error {
	for _, key := range slices.Sorted(maps.Keys(mapping)) {
		command, err := control.Parse(mapping[key])
		if number, problem := strconv.Atoi(key); problem != nil || number < 0 || number > maxMIDINumber {
			err = errors.New("its key must be a number from 0 to 127, which the monitors show when it is played")
		} else if d, _ := control.Find(command.Name); err == nil && table == "notes" && d.Kind != control.Button && d.Kind != control.Toggle {
			err = command.Validate() // a note has no value of its own to give
		}
		if err != nil {
			return badValue(table+"."+strings.ToLower(key), mapping[key], err)
		}
	}
	return nil
}
