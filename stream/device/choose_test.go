package device

import (
	"slices"
	"strings"
	"testing"

	"github.com/gordonklaus/portaudio"

	"github.com/entrain/entrain/stream"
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
		if got, err := choose(desk, wanted, 0); err != nil || got.Index != index {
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
		if _, err := choose(c.inputs, c.wanted, 0); err == nil || !strings.Contains(err.Error(), c.says) {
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
		if p, err := (request{Options: opts}).resolve(catalog{inputs: desk}); err != nil || p.format.Channels != channels || p.format.Rate != p.input.Rate {
			t.Errorf("%+v: got %+v, %v", opts, p, err)
		}
	}
}

// desktop has the card of desk[1] behind a sound server too, in a stereo profile.
func desktop(devices ...Info) catalog {
	stereo := []string{"FL", "FR"}
	return newCatalog(append(devices, Info{Index: 8, Name: "pulse", API: "ALSA", Channels: 32, Rate: 44100}), 10, []*server{{
		api: pulseAudio, plugin: "pulse", defaultSource: "alsa_input.usb-UMC404HD", defaultMonitor: "alsa_output.usb-UMC404HD.monitor",
		sources: []source{
			{name: "alsa_output.usb-UMC404HD.monitor", description: "Monitor of UMC404HD Stereo", rate: 48000, positions: stereo, monitor: true},
			{name: "alsa_input.usb-UMC404HD", description: "UMC404HD Stereo", rate: 48000, positions: stereo},
		},
	}})
}

func TestACardThatIsListedThreeTimesIsNotAmbiguous(t *testing.T) {
	for opts, index := range map[Options]int{
		{Device: "umc"}: 11, {Device: "umc", Channels: 4}: 4, {Device: "hw:1"}: 4, {Device: "monitor of umc"}: 10, {SystemAudio: true}: 10, {}: 9,
	} {
		if p, err := (request{Options: opts}).resolve(desktop(desk...)); err != nil || p.input.Index != index {
			t.Errorf("%+v: got %+v, %v; want %d", opts, p.input, err, index)
		}
	}
}

func TestTheSoundServerIsTheDefaultBeforeTheFirstCard(t *testing.T) {
	webcam := desk[2]
	webcam.Default = true
	if got, err := choose(desktop(webcam).inputs, "", 0); err != nil || got.Name != "pulse" || got.Description != "UMC404HD Stereo" {
		t.Errorf("got %+v, %v", got, err)
	}
}

func TestChannelsThatTheDefaultSourceLacksAreRefused(t *testing.T) {
	if p, err := (request{Options: Options{Channels: 4}}).resolve(desktop(desk...)); err == nil || !strings.Contains(err.Error(), `"UMC404HD Stereo" has no channel 4, only 2`) {
		t.Errorf("got %+v, %v", p, err)
	}
}

func TestSystemAudioSaysWhatToUseWhereItCannotBeHeard(t *testing.T) {
	for goos, says := range map[string]string{"linux": "PulseAudio or PipeWire", "darwin": "BlackHole", "windows": "Stereo Mix"} {
		if _, err := (catalog{inputs: desk}).systemAudio(goos); err == nil || !strings.Contains(err.Error(), says) {
			t.Errorf("%s: got %v, want %s", goos, err, says)
		}
	}
	mix := Info{Index: 3, Name: "Stereo Mix (Realtek Audio)", API: wasapi, Channels: 2, Rate: 48000}
	if got, err := (catalog{inputs: []Info{desk[0], mix}}).systemAudio("windows"); got != mix {
		t.Errorf("got %+v, %v", got, err)
	}
}

func TestWindowsUsesItsBestHostAPIThatHasAnInput(t *testing.T) {
	var devices []*portaudio.DeviceInfo
	for _, d := range []struct {
		api, best string
		inputs    int
	}{{"MME", "MME", 2}, {wasapi, "MME", 0}, {"Windows DirectSound", "Windows DirectSound", 2}, {wasapi, wasapi, 8}} {
		devices = append(devices, &portaudio.DeviceInfo{MaxInputChannels: d.inputs, HostApi: &portaudio.HostApiInfo{Name: d.api}})
		if got := bestWindowsAPI(devices); got.Name != d.best {
			t.Errorf("after %+v, got %s", d, got.Name)
		}
	}
	p, err := request{}.resolve(catalog{inputs: []Info{{Name: "Mixer", API: wasapi, Channels: 4, Rate: 48000}}})
	if got := p.layout.pick(nil, []float32{1, 2, 3, 4, 5, 6, 7, 8}); err != nil || !slices.Equal(got, []float32{1, 2, 5, 6}) {
		t.Errorf("WASAPI opens as %+v and gives %v, %v", p.layout, got, err)
	}
}

func TestPortAudiosOwnPulseAudioDevicesAreListedOnlyInPlaceOfTheServers(t *testing.T) {
	own := []Info{
		{Index: 1, Name: "Default Source", API: pulseAudio, Channels: 32, Rate: 44100, Default: true},
		{Index: 2, Name: "alsa_input.usb-UMC404HD", API: pulseAudio, Channels: 2, Rate: 48000},
	}
	for name, index := range map[string]int{"usb": 11, "alsa_input.usb-UMC404HD": 11, "": 8} {
		if p, err := (request{Options: Options{Device: name}}).resolve(desktop(own...)); err != nil || p.input.Index != index {
			t.Errorf("%q: got %+v, %v; want %d", name, p.input, err, index)
		}
	}
	if p, err := (request{Options: Options{Device: "usb"}}).resolve(newCatalog(own, 3, nil)); err != nil || p.device != 2 {
		t.Errorf("with no ALSA plug-in, got %+v, %v", p, err)
	}
}

func TestStereoMixIsFoundInOtherLanguages(t *testing.T) {
	for name, want := range map[string]bool{
		"Stereomix (Realtek(R) Audio)": true, "Mixage stéréo (Realtek)": true, "Стерео микшер (Realtek)": true, "ステレオ ミキサー (Realtek)": true,
		`"What U Hear" (Sound Blaster)`: true, "Microphone (Stereo Mixer)": false, "Line (Realtek)": false,
	} {
		if _, err := (catalog{inputs: []Info{{Name: name, API: wasapi}}}).systemAudio("windows"); (err == nil) != want {
			t.Errorf("%s: got %v", name, err)
		}
	}
}

func TestAnOpenErrorOnWindowsNamesThePrivacySetting(t *testing.T) {
	for _, cause := range []error{portaudio.InvalidDevice, portaudio.DeviceUnavailable, portaudio.UnanticipatedHostError{Text: "Undefined external error."}} {
		for _, goos := range []string{"windows", "linux"} {
			if err := explainOpenError(cause, desk[0], stream.Format{}, goos); strings.Contains(err.Error(), "Privacy") != (goos == "windows") {
				t.Errorf("%s: got %v", goos, err)
			}
		}
	}
}
