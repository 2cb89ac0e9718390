package device

import (
	"strings"
	"testing"
)

var desk = []Info{
	{Index: 0, Name: "HDA Intel: ALC892 Analog (hw:0,0)", API: "ALSA", Channels: 2, Rate: 44100},
	{Index: 4, Name: "UMC404HD: USB Audio (hw:1,0)", API: "ALSA", Channels: 4, Rate: 48000},
	{Index: 5, Name: "Mic: USB Audio (hw:2,0)", API: "ALSA", Channels: 1, Rate: 16000},
	{Index: 6, Name: "sysdefault", API: "ALSA", Channels: 128, Rate: 48000},
	{Index: 9, Name: "default", API: "ALSA", Channels: 32, Rate: 44100, Default: true},
}

func TestChoose(t *testing.T) {
	for wanted, index := range map[string]int{"": 9, "Default": 9, " umc ": 4, "404": 4, "5": 5, "0": 0, "hw:2": 5} {
		if got, err := choose(desk, wanted); err != nil || got.Index != index {
			t.Errorf("%q: got %+v, %v; want %d", wanted, got, err, index)
		}
	}
	for _, c := range []struct {
		inputs       []Info
		wanted, says string
	}{
		{desk, "usb", `ambiguous; give more of it, or an index: 4 "UMC404HD: USB Audio (hw:1,0)", 5 "Mic: USB Audio (hw:2,0)"`},
		{desk, "2", `no input device matches "2"; choose from 0 "HDA`},
		{desk[:2], "", "no default input"},
		{nil, "", "no audio input device"},
	} {
		if _, err := choose(c.inputs, c.wanted); err == nil || !strings.Contains(err.Error(), c.says) {
			t.Errorf("%q: got %v, want %s", c.wanted, err, c.says)
		}
	}
}

func TestADeviceIsFoundAgainUnderAnotherCardNumber(t *testing.T) {
	was, moved := desk[1], desk[1]
	moved.Index, moved.Name = 7, "UMC404HD: USB Audio (hw:3,0)"
	now := []Info{desk[0], moved}
	if got, err := findAgain(now, was, desk); err != nil || got != moved {
		t.Errorf("got %+v, %v", got, err)
	}
	if got, err := findAgain(now, was, []Info{was, moved}); err == nil {
		t.Errorf("took its twin, %+v", got)
	}
	if got, err := findAgain(desk[2:], was, desk); err == nil {
		t.Errorf("took a stranger, %+v", got)
	}
}

func TestTwoChannelsAreCapturedWhereThereAreTwo(t *testing.T) {
	for opts, channels := range map[Options]int{{Device: "mic"}: 1, {Device: "umc"}: 2, {Device: "umc", Channels: 1}: 2, {Device: "umc", Channels: 4}: 4} {
		if chosen, format, err := (request{Options: opts}).resolve(desk); err != nil || format.Channels != channels || format.Rate != chosen.Rate {
			t.Errorf("%+v: got %+v, %v", opts, format, err)
		}
	}
}
