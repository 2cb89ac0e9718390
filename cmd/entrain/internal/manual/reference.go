package manual

// A section is a part of the page that no command's help holds.
type section struct {
	title, intro string
	items        [][2]string // a name, and its meaning
}

// reference is checked against the program and docs/ by the tests of the man command.
var reference = []section{{
	"MONITOR KEYS", "On a terminal, a live run shows a monitor. Its keys act on the tracker, so every output follows them.", [][2]string{
		{"space, t", "Tap. From the third tap in a row, the tracker takes their tempo and phase."},
		{"-, /", "Halve the tempo."},
		{"+, =, *", "Double the tempo."},
		{"h", "Hold the tempo, and keep the beats coming whatever is heard, until the next h."},
		{"←, →", "Nudge the beats 10 ms earlier or later, with the left and right arrow keys."},
		{"1, Enter", "Make the nearest beat the first of a bar."},
		{"p", "Make the nearest beat the first of a phrase."},
		{"r", "Reset all of the above."},
		{"l", "With --link, stop leading the session, or lead it again."},
		{"k", "Show the QR code of the web controls."},
		{"q", "Quit. While an output or a recording is open, press it twice."},
		{"Ctrl-C", "Quit at once."},
	},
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
		{"lead", `As --lead, with its unit: "40ms".`},
		{"events", `As --events, in a list: ["beat", "section"].`},
		{"agility", "From -4 to 4: how readily the tempo estimate changes. Lower it for sequenced music."},
		{"sensitivity", "From -2 to 2: how readily a sound is accepted as music with a pulse."},
		{"classic", "If true, use only spectral flux and one oscillator."},
		{"input.device, input.system_audio, input.channels, input.rate", "As listen's flags of the same names. The channels are a list: [3, 4]."},
		{"osc.target, os2l.target", `As --osc and --os2l: "HOST:PORT", or for OS2L "auto".`},
		{"osc.phase, osc.levels", "If true, send those messages too."},
		{"osc.beat_address, osc.bar_address, osc.tempo_address, osc.state_address, osc.section_address, osc.phase_address, osc.levels_address",
			`Another OSC address for that message, or "" to send none.`},
		{"osc.resolume", "If true, send Resolume's messages too."},
		{"osc.resync_phrases", "As --resolume-resync."},
		{"midi.port", `As --midi: a part of the port's name, or "virtual".`},
		{"midi.note, midi.note_channel", "A note to send on each beat, from 0 to 127, and its channel, from 1 to 16."},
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
	"OSC CONTROL", "--osc-control accepts these messages. With --web-control, the same commands are POST /control/NAME.", [][2]string{
		{"/entrain/tap, /entrain/halve, /entrain/double, /entrain/reset", "As the monitor's keys."},
		{"/entrain/one, /entrain/phrase", "Make the nearest beat the first of a bar, or of a phrase."},
		{"/entrain/hold", "int 1 holds the tempo, and 0 releases it. With no argument, it toggles."},
		{"/entrain/earlier, /entrain/later", "Move the beats by 10 ms."},
		{"/entrain/nudge", "float seconds: move the beats later, or earlier if negative. The sum stays within 2 s."},
		{"/entrain/offset", "float seconds, from -2 to 2: set that sum, as a fader does."},
		{"/entrain/link", "int 1 leads the Link session, and 0 leaves it to its peers. With no argument, it toggles."},
	},
}}
