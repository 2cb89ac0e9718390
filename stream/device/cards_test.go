//go:build linux

package device

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/entrain/entrain/stream"
	"github.com/entrain/entrain/stream/internal/audiotest"
)

// The nodes have the classes and properties that WirePlumber 0.5 gives those of a split card.
func TestASplitCardIsHeardWholeByItsName(t *testing.T) {
	server := audiotest.StartPipeWire(t)
	server.Setenv(t)
	const whole = "alsa_input.hw_USB_0"
	positions := []string{"AUX0", "AUX1", "AUX2", "AUX3"}
	server.Start(server.Command("pw-loopback", "--channels=4", "-m", "[AUX0,AUX1,AUX2,AUX3]",
		"--capture-props={ node.name=sockets media.class=Audio/Sink }",
		`--playback-props={ node.name=`+whole+` node.description="Scarlett 4i4 0" device.id=999 media.class=Audio/Source/Internal }`))
	feedPipeWire(t, server, "sockets:playback_", 11, positions)
	for socket, position := range positions[:2] {
		server.Start(server.Command("pw-loopback", "--channels=1",
			fmt.Sprintf("--capture-props={ media.class=Stream/Input/Audio/Internal target.object=%s audio.position=[%s] stream.dont-remix=true }", whole, position),
			fmt.Sprintf(`--playback-props={ node.name=usb.Mic%d node.description="Scarlett 4i4 Input %[1]d" media.class=Audio/Source audio.position=[MONO] device.id=999 }`, socket+1)))
		server.Await("sh", "-c", fmt.Sprintf("pw-link --output | grep -q usb.Mic%d", socket+1))
	}
	inputs, err := List(t.Context())
	if err != nil || slices.ContainsFunc(inputs, func(in Info) bool { return in.Name == whole }) {
		t.Errorf("got %+v, %v", inputs, err)
	}
	wantLevels(t, Options{Device: "scarlett"}, 11, 12)
	wantLevels(t, Options{Device: "scarlett", Channels: 4}, numbers(11, 4)...)
	wantLevels(t, Options{Device: "input 2"}, 12)

	t.Setenv("HOME", t.TempDir()) // without PipeWire's ALSA plug-in, there is still its PulseAudio server
	wantLevels(t, Options{Device: "scarlett"}, 11)
}

func TestANameMeansACardOnlyIfItFitsAllOfItAndNoOther(t *testing.T) {
	mono := []string{"MONO"}
	sources := []source{
		{name: "usb-MOTU.Line3", description: "M4 Line In L", card: "7", priority: 100, rate: 48000, positions: mono},
		{name: "usb-MOTU.Line4", description: "M4 Line In R", card: "7", priority: 100, rate: 48000, positions: mono},
		{name: "usb-MOTU.Mic1", description: "M4 Mic In 1L", card: "7", priority: 200, rate: 48000, positions: mono},
		{name: "usb-webcam", description: "Webcam", card: "8", rate: 48000, positions: mono},
		{name: "hw_M4_0", description: "M4 0", card: "7", rate: 48000, positions: []string{"AUX0", "AUX1", "AUX2", "AUX3"}, wholeCard: true},
	}
	outcome := func(sources []source, r request) string {
		p, err := r.resolve(newCatalog([]Info{{Name: "pipewire", API: "ALSA", Channels: 64}}, 1, []*server{{api: pipeWire, plugin: "pipewire", sources: sources}}))
		if err != nil {
			return err.Error()
		}
		return "hears " + p.input.Name + " " + p.warning
	}
	for opts, want := range map[Options][2]string{ // with the hidden node, and without
		{Device: "motu"}:             {"hears hw_M4_0", `hears usb-MOTU.Mic1 the sound server splits this card, and only "M4 Mic In 1L" is heard`},
		{Device: "m4", Channels: 4}:  {"hears hw_M4_0", "Pro Audio"},
		{Device: "mic", Channels: 2}: {"name it alone", "Pro Audio"},
		{Device: "hw_m4_0"}:          {"hears hw_M4_0", "no input device matches"},
		{Device: "line in"}:          {"ambiguous", "ambiguous"},
		{Device: "usb"}:              {"ambiguous", "ambiguous"},
	} {
		for i, sources := range [][]source{sources, sources[:4]} {
			if got := outcome(sources, request{Options: opts}); !strings.Contains(got, want[i]) {
				t.Errorf("%+v among %d sources: got %q, want %q", opts, len(sources), got, want[i])
			}
		}
	}
	if got := outcome(sources, request{Options: Options{Device: "motu"}, Again: &Info{Name: "hw_M4_0", API: pipeWire}, Format: stream.Format{Rate: 48000, Channels: 2}}); !strings.Contains(got, "hears hw_M4_0") {
		t.Errorf("after it was unplugged: %s", got)
	}
}
