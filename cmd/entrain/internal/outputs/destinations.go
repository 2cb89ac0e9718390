package outputs

import (
	"slices"
	"strings"
	"time"

	"github.com/entrain/entrain/configs"
	"github.com/entrain/entrain/stream/sink"
	"github.com/entrain/entrain/stream/sink/address"
	"github.com/entrain/entrain/tracker"
)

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
		config.MIDI = append(config.MIDI, sink.MIDI{Port: table.Port, Lead: table.LeadOr(lead)})
	}
	web := file.Web
	if o.web != "" {
		web.Address = o.web
	}
	if len(o.webOrigins) > 0 {
		web.Origins = o.webOrigins
	}
	if web.Address != "" {
		onsets := slices.Contains(o.events, tracker.OnsetEvent)
		config.Web = &sink.Web{Address: web.Address, Origins: web.Origins, Onsets: onsets, Lead: web.LeadOr(lead)}
	}
	return config
}

// choose returns the tables in force for one kind of sink. Flags beat the file: if they name any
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
	or := func(set *string, usual string) string {
		if set == nil {
			return usual
		}
		return *set
	}
	usualPhase := ""
	if table.Phase || o.oscPhase {
		usualPhase = "/entrain/phase"
	}
	return sink.OSC{
		Target: table.Target, Lead: table.LeadOr(lead), Resolume: table.Resolume,
		Beat: or(table.BeatAddress, "/entrain/beat"), Tempo: or(table.TempoAddress, "/entrain/tempo"),
		State: or(table.StateAddress, "/entrain/state"), Phase: or(table.PhaseAddress, usualPhase),
	}
}
