package outputs

import (
	"cmp"
	"slices"
	"strings"
	"time"

	"github.com/entrain/entrain/configs"
	"github.com/entrain/entrain/stream/sink"
	"github.com/entrain/entrain/stream/sink/address"
	"github.com/entrain/entrain/tracker"
)

const defaultResyncPhrases = 1

// destinations lays the flags over the settings file, for the sinks that are other programs.
func (o Options) destinations(settings configs.Settings) (config sink.Config) {
	file, lead := settings.Sinks, settings.Lead
	for _, table := range o.oscTables(file.OSC) {
		config.OSC = append(config.OSC, o.oscSink(table, lead))
	}
	for _, table := range choose(o.os2l, file.OS2L, func(t *configs.OS2L) *string { return &t.Target }) {
		config.OS2L = append(config.OS2L, sink.OS2L{Target: table.Target, Lead: table.LeadOr(lead)})
	}
	for _, table := range choose(o.midi, file.MIDI, func(t *configs.MIDI) *string { return &t.Port }) {
		config.MIDI = append(config.MIDI, o.midiSink(table, lead))
	}
	if valueOr(o.link, file.Link.Enabled) {
		config.Link = &sink.Link{Lead: file.Link.LeadOr(lead), Standby: file.Link.Standby}
	}
	config.OSCControl = cmp.Or(o.oscControl, file.OSCControl.Address)
	web := file.Web
	if o.web != "" {
		web.Address = o.web
	}
	if len(o.webOrigins) > 0 {
		web.Origins = o.webOrigins
	}
	if web.Address != "" {
		events := o.eventsOr(file.Events)
		config.Web = &sink.Web{
			Address: web.Address, Origins: web.Origins, Lead: web.LeadOr(lead), Onsets: slices.Contains(events, tracker.OnsetEvent),
			Sections: slices.Contains(events, tracker.SectionEvent), Levels: slices.Contains(events, tracker.LevelsEvent),
			Control: valueOr(o.webControl, web.Control), URL: cmp.Or(o.webURL, web.URL),
		}
	}
	return config
}

// choose returns the tables in force for one kind of sink. Flags override the file: if they name any
// destination, the file's are left out. Each then takes its settings from the table for the same
// destination, or else from the one that names none.
func choose[T any](flagged []string, tables []T, destination func(*T) *string) []T {
	if len(flagged) == 0 {
		return slices.DeleteFunc(slices.Clone(tables), func(t T) bool { return *destination(&t) == "" })
	}
	chosen := make([]T, len(flagged))
	for i, name := range flagged {
		for _, wanted := range []string{"", name} {
			if at := slices.IndexFunc(tables, func(t T) bool { return same(*destination(&t), wanted) }); at >= 0 {
				chosen[i] = tables[at]
			}
		}
		*destination(&chosen[i]) = name
	}
	return chosen
}

// same compares a destination as a file spells it with one in its standard form.
func same(typed, standard string) bool {
	target, err := address.Target(typed)
	return strings.EqualFold(typed, standard) || err == nil && target == standard
}

// oscTables takes --resolume as one more target, since whoever adds it wants the others kept.
func (o Options) oscTables(file []configs.OSC) []configs.OSC {
	target := func(t *configs.OSC) *string { return &t.Target }
	tables := choose(o.osc, file, target)
	for _, name := range o.resolume {
		at := slices.IndexFunc(tables, func(t configs.OSC) bool { return same(t.Target, name) })
		if at < 0 {
			at, tables = len(tables), append(tables, choose([]string{name}, file, target)...)
		}
		tables[at].Resolume = true
	}
	return tables
}

func (o Options) oscSink(table configs.OSC, lead time.Duration) sink.OSC {
	onRequest := func(requested bool, usual string) string {
		if requested {
			return usual
		}
		return ""
	}
	return sink.OSC{
		Target: table.Target, Lead: table.LeadOr(lead),
		Resolume: table.Resolume, ResyncPhrases: valueOr(cmp.Or(o.resyncPhrases, table.ResyncPhrases), defaultResyncPhrases),

		Beat:    valueOr(table.BeatAddress, "/entrain/beat"),
		Tempo:   valueOr(table.TempoAddress, "/entrain/tempo"),
		State:   valueOr(table.StateAddress, "/entrain/state"),
		Bar:     valueOr(table.BarAddress, "/entrain/bar"),
		Section: valueOr(table.SectionAddress, "/entrain/section"),
		Phase:   valueOr(table.PhaseAddress, onRequest(table.Phase || o.oscPhase, "/entrain/phase")),
		Levels:  valueOr(table.LevelsAddress, onRequest(table.Levels || o.oscLevels, "/entrain/levels")),
	}
}

func (o Options) midiSink(table configs.MIDI, lead time.Duration) sink.MIDI {
	midi := sink.MIDI{Port: table.Port, Lead: table.LeadOr(lead)}
	if note := cmp.Or(o.midiNote, table.Note); note != nil {
		midi.Note = &sink.MIDINote{Number: *note, Channel: valueOr(table.NoteChannel, 1)}
	}
	return midi
}

// eventsOr returns the types of event that the flag names, or else the settings file, or else the default.
func (o Options) eventsOr(file []string) []tracker.EventType {
	if o.events != nil {
		return o.events
	} else if file == nil {
		return defaultEvents
	}
	var events []tracker.EventType
	for _, name := range file {
		event, _ := address.EventType(name) // the settings have been validated
		events = append(events, event)
	}
	return events
}

func valueOr[T any](set *T, usual T) T {
	if set == nil {
		return usual
	}
	return *set
}
