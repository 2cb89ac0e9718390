package configs

import (
	"cmp"
	"fmt"
	"time"

	"github.com/entrain/entrain/stream/sink/address"
	"github.com/entrain/entrain/tracker"
)

// Sinks holds the settings file's tables for the outputs. A table that names no destination opens
// nothing: it holds the settings for the destinations that flags name.
type Sinks struct {
	Events    []string `toml:"events"` // the types to print, by their names
	KeepGoing bool     `toml:"keep_going"`

	Stdout  Timing `toml:"stdout"`
	Monitor Timing `toml:"monitor"`
	Web     Web    `toml:"web"`
	OSC     []OSC  `toml:"osc"`
	OS2L    []OS2L `toml:"os2l"`
	MIDI    []MIDI `toml:"midi"`

	Link       Link       `toml:"link"`
	OSCControl OSCControl `toml:"osc_control"`
}

// Timing is what every output's table can set.
type Timing struct {
	Lead *Duration `toml:"lead"` // nil for the general lead
}

// LeadOr returns the output's own lead, or else the general one.
func (t Timing) LeadOr(general time.Duration) time.Duration {
	if t.Lead == nil {
		return general
	}
	return time.Duration(*t.Lead)
}

// Web is the [web] table.
type Web struct {
	Address string   `toml:"address"`
	Origins []string `toml:"origins"`
	Timing

	Control bool   `toml:"control"`
	URL     string `toml:"url"`
}

// Link is the [link] table.
type Link struct {
	Enabled bool `toml:"enabled"`
	Timing

	Standby bool `toml:"standby"`
}

// OSCControl is the [osc_control] table.
type OSCControl struct {
	Address string `toml:"address"`
}

// OSC is one [[osc]] table. An address that is nil is the usual one, and one that is empty is not sent.
type OSC struct {
	Target       string  `toml:"target"`
	Phase        bool    `toml:"phase"`
	Resolume     bool    `toml:"resolume"`
	BeatAddress  *string `toml:"beat_address"`
	TempoAddress *string `toml:"tempo_address"`
	StateAddress *string `toml:"state_address"`
	PhaseAddress *string `toml:"phase_address"`
	Timing

	Levels         bool    `toml:"levels"`
	BarAddress     *string `toml:"bar_address"`
	SectionAddress *string `toml:"section_address"`
	LevelsAddress  *string `toml:"levels_address"`
	ResyncPhrases  *int    `toml:"resync_phrases"` // nil for the default
}

// OS2L is one [[os2l]] table.
type OS2L struct {
	Target string `toml:"target"`
	Timing
}

// MIDI is one [[midi]] table.
type MIDI struct {
	Port string `toml:"port"`
	Timing

	Note        *int `toml:"note"`         // nil for the clock alone
	NoteChannel *int `toml:"note_channel"` // nil for the first
}

// validate returns a *tracker.ConfigError for the first impossible value. Its Key is the value's
// path in the file, such as "web.lead" or, in an array, "osc[0].target".
func (s Sinks) validate() error {
	problems := []error{s.Stdout.validate("stdout"), s.Monitor.validate("monitor"), s.Web.validate("web"), s.Link.validate("link")}
	for i, name := range s.Events {
		_, err := address.EventType(name)
		problems = append(problems, badValue(fmt.Sprintf("events[%d]", i), name, err))
	}
	if s.OSCControl.Address != "" {
		problems = append(problems, checkAddress("osc_control.address", s.OSCControl.Address, address.Listener))
	}
	if s.Web.Address != "" {
		problems = append(problems, checkAddress("web.address", s.Web.Address, address.Listener))
	}
	if s.Web.URL != "" {
		problems = append(problems, checkAddress("web.url", s.Web.URL, address.Page))
	}
	for i, origin := range s.Web.Origins {
		problems = append(problems, checkAddress(fmt.Sprintf("web.origins[%d]", i), origin, address.Origin))
	}
	for i, osc := range s.OSC {
		table := fmt.Sprintf("osc[%d]", i)
		problems = append(problems, osc.validate(table), checkTarget(table, osc.Target, address.Target),
			checkOSC(table+".beat_address", osc.BeatAddress), checkOSC(table+".tempo_address", osc.TempoAddress),
			checkOSC(table+".state_address", osc.StateAddress), checkOSC(table+".phase_address", osc.PhaseAddress),
			checkOSC(table+".bar_address", osc.BarAddress), checkOSC(table+".section_address", osc.SectionAddress),
			checkOSC(table+".levels_address", osc.LevelsAddress), checkRange(table+".resync_phrases", osc.ResyncPhrases, 0, address.MaxResyncPhrases))
	}
	for i, os2l := range s.OS2L {
		table := fmt.Sprintf("os2l[%d]", i)
		problems = append(problems, os2l.validate(table), checkTarget(table, os2l.Target, address.Desk))
	}
	for i, midi := range s.MIDI {
		table := fmt.Sprintf("midi[%d]", i)
		problems = append(problems, midi.validate(table), checkRange(table+".note", midi.Note, 0, address.MaxMIDINote),
			checkRange(table+".note_channel", midi.NoteChannel, 1, address.MIDIChannels))
	}
	return cmp.Or(problems...)
}

func (t Timing) validate(table string) error {
	return Duration(t.LeadOr(0)).validateLead(table + ".lead")
}

func checkTarget(table, typed string, parse func(string) (string, error)) error {
	if typed == "" {
		return nil
	}
	return checkAddress(table+".target", typed, parse)
}

func checkAddress(key, typed string, parse func(string) (string, error)) error {
	_, err := parse(typed)
	return badValue(key, typed, err)
}

func checkOSC(key string, typed *string) error {
	if typed == nil {
		return nil
	}
	return badValue(key, *typed, address.CheckOSC(*typed))
}

func checkRange(key string, value *int, lowest, highest int) error {
	if value == nil || lowest <= *value && *value <= highest {
		return nil
	}
	return &tracker.ConfigError{Key: key, Problem: fmt.Sprintf("%d is outside %d to %d", *value, lowest, highest)}
}

func badValue(key, typed string, err error) error {
	if err == nil {
		return nil
	}
	return &tracker.ConfigError{Key: key, Problem: fmt.Sprintf("%.80q: %v", typed, err)}
}
