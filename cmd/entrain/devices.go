package main

import (
	"encoding/json"
	"fmt"
	"io"
	"strings"
	"text/tabwriter"

	"github.com/rs/zerolog"
	"github.com/spf13/cobra"

	"github.com/entrain/entrain/cmd/entrain/internal/cli"
	"github.com/entrain/entrain/stream/device"
	"github.com/entrain/entrain/stream/sink"
)

type deviceList struct {
	AudioInputs []device.Info   `json:"audio_inputs"`
	MIDIOutputs []sink.MIDIPort `json:"midi_outputs"`
	MIDIInputs  []sink.MIDIPort `json:"midi_inputs"`
}

func newDevicesCommand() *cobra.Command {
	var asJSON bool
	cmd := &cobra.Command{
		Use:   "devices",
		Short: "List the audio inputs and MIDI ports",
		Long:  "List the audio inputs, for 'listen --device', the MIDI outputs, for --midi, and the MIDI inputs,\nfor --midi-control. The audio inputs include the sources of PulseAudio and PipeWire.",
		Args:  cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			inputs, err := device.List(cmd.Context())
			if err != nil {
				return err
			}
			ports := func(list func() ([]sink.MIDIPort, error)) []sink.MIDIPort {
				found, err := list()
				if err != nil {
					zerolog.Ctx(cmd.Context()).Warn().Err(err).Msg("cannot list the MIDI ports")
				}
				return append([]sink.MIDIPort{}, found...)
			}
			list := deviceList{inputs, ports(sink.MIDIPorts), ports(sink.MIDIInputs)}
			if asJSON {
				return json.NewEncoder(cmd.OutOrStdout()).Encode(list)
			}
			return list.print(cmd.OutOrStdout())
		},
	}
	cmd.Flags().BoolVar(&asJSON, "json", false, "print one JSON object")
	return cmd
}

func (l deviceList) print(w io.Writer) error {
	lines := []string{"Audio inputs"}
	for _, in := range l.AudioInputs {
		line := fmt.Sprintf("  %d\t%s\t%s\t%d ch\t%d Hz", in.Index, cli.Printable(in.Name), in.API, in.Channels, in.Rate)
		if in.Default {
			line += "  (default)"
		}
		if in.Description != "" && in.API == "ALSA" {
			line += "  now " + cli.Printable(in.Description)
		} else if in.Description != "" {
			line += "  " + cli.Printable(in.Description)
		}
		lines = append(lines, line)
	}
	if len(l.AudioInputs) == 0 {
		lines = append(lines, "  none: plug one in, or start the sound server")
	}
	lines = appendPorts(appendPorts(lines, "MIDI outputs", l.MIDIOutputs), "MIDI inputs", l.MIDIInputs)
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	if _, err := fmt.Fprintln(table, strings.Join(lines, "\n")); err != nil {
		return err
	}
	return table.Flush()
}

func appendPorts(lines []string, title string, ports []sink.MIDIPort) []string {
	lines = append(lines, "", title)
	for _, port := range ports {
		lines = append(lines, fmt.Sprintf("  %s\t%s", cli.Printable(port.Name), port.API))
	}
	if len(ports) == 0 {
		lines = append(lines, "  none")
	}
	return lines
}
