package midi

import (
	"fmt"
	"strings"
	"testing"

	"github.com/entrain/entrain/stream/sink/output"
)

func TestMessagesBecomeCommands(t *testing.T) {
	mapped := output.MIDIControl{
		Channel: 10, Notes: map[string]string{"36": "one", "38": "bpm 96", "40": "hold"},
		Controllers: map[string]string{"64": "tap", "65": "hold", "1": "bpm", "7": "offset", "16": "nudge", "80": "link 0"},
	}
	for name, c := range map[string]struct {
		config   output.MIDIControl
		messages string
		want     string
	}{
		"any note by default":   {output.MIDIControl{}, "903c40 803c00 9f0001 9f0000 b0407f a03c40", "tap tap"},
		"only what is mapped":   {mapped, "992440 992540 902440 992640 992840", "one bpm=96 hold"},
		"a pedal's travel":      {mapped, "b94020 b94050 b9407f b94050 b94000 b9407f", "tap tap"},
		"a switch's press only": {mapped, "b9407f b9407f b9507f b95000", "tap tap link=0"},
		"a toggle":              {mapped, "b94100 b9417f b94170 b94100", "hold=0 hold=1 hold=0"},
		"faders":                {mapped, "b90100 b9017f b90700 b90740", "bpm=60 bpm=187 offset=-0.2 offset=0"},
		"an encoder":            {mapped, "b91001 b91001 b9107e", "nudge=0.001 nudge=0.001 nudge=-0.002"},
	} {
		m := newMapping(c.config)
		var got []string
		for hex := range strings.FieldsSeq(c.messages) {
			var message received
			_, _ = fmt.Sscanf(hex, "%2x%2x%2x", &message.Bytes[0], &message.Bytes[1], &message.Bytes[2])
			if _, _, counts := message.source(); !counts {
				continue
			}
			if command, given := m.command(message); given && command.Value != nil {
				got = append(got, fmt.Sprint(command.Name, "=", *command.Value))
			} else if given {
				got = append(got, command.Name)
			}
		}
		if strings.Join(got, " ") != c.want {
			t.Errorf("%s: got %q, want %q", name, got, c.want)
		}
	}
}
