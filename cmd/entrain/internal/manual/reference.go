package manual

import (
	"fmt"
	"strings"

	"github.com/entrain/entrain/stream/control"
)

// A section is a part of the page that no command's help holds.
type section struct {
	title, intro string
	items        [][2]string // a name, and its meaning
}

// reference is checked against the program and docs/ by the tests of the man command.
var reference = []section{{
	"MONITOR KEYS", "On a terminal, a live run shows a monitor. Every output follows its keys. Type a number and Enter to set the tempo.",
	append(commandKeys(), [][2]string{
		{"k", "Show the QR code of the web controls."},
		{"q", "Quit. While an output or a recording is open, press it twice."},
		{"Ctrl-C", "Quit at once."},
	}...),
}, {
	"EVENTS", "With --format jsonl, each event is one JSON object on a line of standard output. --events chooses the types.", [][2]string{
		{"type", "beat, tempo, state, onset, section or levels."},
		{"t", "Seconds of input since the start."},
		{"time", "In a live run, the same instant on the system clock, in RFC 3339 form."},
		{"n", "In beat events: the number of the beat, from 1."},
		{"bpm", "In beat and tempo events: the tempo."},
		{"confidence", "In beat and tempo events: the estimated probability that the beat is right, from 0 to 1."},
		{"kappa", "In beat events: how narrowly the oscillator expects the next beat."},
		{"beat_in_bar, beats_per_bar", "In beat events: the place in the bar, from 1, and the bar's length. Both are left out while unknown."},
		{"bar_in_phrase", "In beat events: the bar's place in its phrase, from 1 to 8. It is left out while unknown."},
		{"changed", "In beat events: true for the first beat at a new tempo or phase."},
		{"state", "In state events: silent (no music), searching (music, but no beat yet), locked (following a beat), " +
			"coasting (keeping the beat through music without a pulse) or disconnected (the input is gone)."},
		{"strength", "In onset events: from 0 to 1."},
		{"section", "In section events: break once the kick and bass have stopped, then drop when they return after four bars or more, or resume when the break ends in any other way."},
		{"bass, mid, high", "In levels events, about 30 times a second: each band's level, from 0 to 1 relative to the last half minute."},
	},
}, {
	"SETTINGS FILE", "--config names a TOML file, which overrides the preset. Flags override both. " +
		"Below, web.address means the key address in the table [web]. The tables [[osc]], [[os2l]] and [[midi]] may be repeated.", [][2]string{
		{"preset, min_bpm, max_bpm, start_bpm, beats_per_bar, novelty, keep_going", "As the flags of the same names."},
		{"lead, delay", `As --lead and --delay, with a unit: "40ms".`},
		{"set_list", "As --set-list. A relative path starts at the settings file's folder."},
		{"events", `As --events, in a list: ["beat", "section"].`},
		{"agility", "From -4 to 4: how readily the tempo estimate changes. Lower it for sequenced music."},
		{"sensitivity", "From -2 to 2: how readily a sound is accepted as music with a pulse."},
		{"classic", "If true, use only spectral flux and one oscillator."},
		{"band", "If true, obey count-ins and count through stops."},
		{"input.device, input.system_audio, input.channels, input.rate", "As listen's flags of the same names. The channels are a list: [3, 4]."},
		{"osc.target, os2l.target", `As --osc and --os2l: "HOST:PORT", or for OS2L "auto".`},
		{"osc.phase, osc.levels", "If true, send those messages too."},
		{"osc.beat_address, osc.bar_address, osc.tempo_address, osc.state_address, osc.section_address, osc.phase_address, osc.levels_address",
			`Another OSC address for that message, or "" to send none.`},
		{"osc.resolume", "If true, send Resolume's messages too."},
		{"osc.resync_phrases", "As --resolume-resync."},
		{"midi.port", `As --midi: a part of the port's name, or "virtual".`},
		{"midi.note, midi.note_channel", "A note to send on each beat, from 0 to 127, and its channel, from 1 to 16."},
		{"midi.break_note, midi.drop_note, midi.resume_note", "A note to send on that channel at each such section event."},
		{"midi.keep_clock", "As --midi-keep-clock."},
		{"midi_control.port, midi_control.channel", "As --midi-control, and the only channel to obey, from 1 to 16."},
		{"midi_control.notes, midi_control.controllers", `Tables from a number to a command: { 36 = "tap", 38 = "bpm 120" }.`},
		{"link.enabled", "As --link."},
		{"link.standby", "If true, join the session, but lead it only after the key l or the command link."},
		{"web.address, web.origins, web.url, web.control", "As --web, --web-origin (in a list), --web-url and --web-control."},
		{"osc_control.address", "As --osc-control."},
		{"stdout.lead, monitor.lead, web.lead, osc.lead, os2l.lead, midi.lead, link.lead", "That output's own lead."},
	},
}, {
	"OSC OUTPUT", "--osc sends these messages over UDP.", [][2]string{
		{"/entrain/beat", "On each beat: int n, float bpm, int beat_in_bar (0 while unknown), float confidence."},
		{"/entrain/bar", "On the first beat of each bar: int bar_in_phrase (0 while unknown)."},
		{"/entrain/tempo", "On each tempo event: float bpm."},
		{"/entrain/state, /entrain/section", "On each such event: a string."},
		{"/entrain/phase", "With --osc-phase, 60 times a second: a float that rises from 0 on the beat to 1."},
		{"/entrain/levels", "With --osc-levels: floats bass, mid and high."},
		{"/composition/tempocontroller/tempo", "With --resolume: float (bpm - 20) / 480."},
		{"/composition/tempocontroller/resync", "With --resolume, at the start of a bar or a phrase: int 1, and 50 ms later int 0."},
	},
}, {
	"OSC CONTROL", "--osc-control accepts these messages. With --web-control, the same commands are POST /control/NAME. " +
		"The table [midi_control] maps notes and controllers to their names.",
	commandAddresses(),
}}

func commandKeys() (items [][2]string) {
	spelling := strings.NewReplacer("left", "←", "right", "→", "enter", "Enter")
	for _, command := range control.Commands {
		if len(command.Keys) > 0 {
			items = append(items, [2]string{spelling.Replace(strings.Join(command.Keys, ", ")), sentence(command.Help)})
		}
	}
	return items
}

func commandAddresses() (items [][2]string) {
	for _, command := range control.Commands {
		meaning := sentence(command.Help)
		switch command.Kind {
		case control.Toggle:
			meaning += " 1 is on and 0 is off. With no value, it toggles."
		case control.Number, control.Wheel:
			meaning += fmt.Sprintf(" The value is from %g to %g %s.", command.Min, command.Max, command.Unit)
		}
		items = append(items, [2]string{"/entrain/" + command.Name, meaning})
	}
	return items
}

func sentence(help string) string { return strings.ToUpper(help[:1]) + help[1:] + "." }
