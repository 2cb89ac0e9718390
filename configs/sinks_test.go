package configs

import (
	"strings"
	"testing"
)

func TestAMistakeInAnOutputsTableIsNamedWithItsLine(t *testing.T) {
	for content, want := range map[string]string{
		"[[osc]]\ntarget = '9000'\n[[osc]]\ntarget = 'desk'":  `line 4: osc[1].target "desk": an address is HOST:PORT`,
		"[[osc]]\nbeat_address = 'beat'":                      "line 2: osc[0].beat_address",
		"[[osc]]\nphase_adress = '/x'":                        "did you mean phase_address?",
		"[osc]\ntarget = '9000'":                              "line 1: osc must be tables headed with double brackets",
		"[[os2l]]\n\ntarget = 'desk:0'":                       "line 3: os2l[0].target",
		"[[midi]]\nlead = '-5ms'":                             "line 2: midi[0].lead -5ms is outside",
		"[[osc]]\nlevels_address = 'x'":                       "line 2: osc[0].levels_address",
		"[[osc]]\nresync_phrases = -1":                        "line 2: osc[0].resync_phrases -1 is outside 0 to",
		"\nevents = ['beat', 'drop']":                         `line 2: events[1] "drop": choose from beat,`,
		"[input]\nchannels = [0, 1]":                          "line 2: input.channels[0] 0 is outside 1 to",
		"[input]\nchannels = [3, 3]":                          "line 2: input.channels[1] 3 is listed twice",
		"[input]\nrate = 48":                                  "line 2: input.rate 48 is outside",
		"[input]\ndevice = 'a'\nsystem_audio = true":          "line 3: input.system_audio and input.device",
		"[[midi]]\nnote = 128":                                "line 2: midi[0].note 128 is outside 0 to 127",
		"[[midi]]\nnote_channel = 0":                          "line 2: midi[0].note_channel 0 is outside 1 to 16",
		"[midi_control.notes]\n36 = 'tap'\n37 = 'tip'":        `line 3: midi_control.notes.37 "tip": unknown command`,
		"[midi_control.notes]\n36 = 'bpm'":                    "line 2: midi_control.notes.36 \"bpm\": bpm needs a value",
		"[midi_control.controllers]\nC4 = 'tap'":              "line 2: midi_control.controllers.c4 \"tap\": its key must be a number",
		"[[midi]]\nnote = 'C2'":                               "line 2: midi[0].note must be a whole number",
		"[web]\nmin_bpm = 90":                                 "move it above the first [table]",
		"osc.lead = '5ms'":                                    "line 1: osc must be tables headed with double brackets",
		"[midi_control.notes]\n36 = 1":                        "line 2: midi_control.notes.36 must be text in quotes",
		"[link]\nlead = '3s'":                                 "line 2: link.lead 3s is outside",
		"[osc_control]\naddress = 'any'":                      "line 2: osc_control.address",
		"[stdout]\nlead = '1m'":                               "line 2: stdout.lead 1m0s is outside",
		"[monitor]\nlead = 40":                                "line 2: monitor.lead must be a time with its unit",
		"[web]\nurl = 'booth.example'":                        "line 2: web.url",
		"[[osc]]\ntarget = 'auto'":                            "line 2: osc[0].target",
		"[[os2l]]\ntarget = 'Auto'\n[[os2l]]\ntarget = 'any'": "or give auto",
		"[web]\naddress = 'http://localhost:80'":              "line 2: web.address",
		"[web]\n\norigins = ['*', 'localhost']":               "line 3: web.origins[1]",
	} {
		settings, err := loadText(t, "", content)
		if err == nil {
			err = settings.Validate()
		}
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q gave %v; want %s", content, err, want)
		}
	}
}
