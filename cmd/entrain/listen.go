package main

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"github.com/spf13/cobra"

	"github.com/entrain/entrain/cmd/entrain/internal/cli"
	"github.com/entrain/entrain/cmd/entrain/internal/run"
	"github.com/entrain/entrain/configs"
	"github.com/entrain/entrain/stream/device"
)

func newListenCommand() *cobra.Command {
	var t tracking
	var opts device.Options
	cmd := &cobra.Command{
		Use:   "listen",
		Short: "Track the beat of a microphone or a line input",
		Long: `Track the beat of a live input until interrupted, or for --duration.
If the device is unplugged, entrain says so, waits for it, and carries on.
Without --device, it listens to the system's default input; while recording, it stays on the one it started with.` + cli.PipeAdvice,
		Example: `  entrain listen
  entrain listen --device scarlett --channels 3,4 --preset dj | ./lights.py
  entrain listen --system-audio
  entrain listen --preset mic --duration 1m --record room.wav`,
		Args: func(cmd *cobra.Command, args []string) error {
			if opts.SystemAudio && opts.Device != "" {
				return errors.New("--device and --system-audio each choose the input; give only one")
			}
			return cobra.NoArgs(cmd, args)
		},
		RunE: func(cmd *cobra.Command, _ []string) error {
			cli.WarnOfShellPipes(cmd.Context(), false)
			return t.run(cmd, "", func(ctx context.Context, settings configs.Settings) (input, error) {
				file := settings.Input
				if !cmd.Flags().Changed("device") && !opts.SystemAudio {
					opts.Device, opts.SystemAudio = file.Device, file.SystemAudio && !cmd.Flags().Changed("system-audio")
				}
				if opts.Rate = cmp.Or(opts.Rate, file.Rate); len(t.channels) == 0 {
					t.channels = file.Channels
				}
				if len(t.channels) > 0 {
					opts.Channels = slices.Max(t.channels)
				}
				opts.Fixed = t.record != "" || t.click != ""
				return openDevice(ctx, opts)
			})
		},
	}
	flags := cmd.Flags()
	flags.StringVar(&opts.Device, "device", "", "the input's `name` or description, a part of either, or its index in 'entrain devices' (default: the system's)")
	flags.BoolVar(&opts.SystemAudio, "system-audio", false, "listen to what the computer plays")
	cli.ChannelsVar(flags, &t.channels, "the channels to hear, as a `list` such as 3,4 (default: the first two)")
	cli.RateVar(flags, &opts.Rate, "the sample rate, in `Hz` (default: the device's)")
	cobra.CheckErr(cmd.RegisterFlagCompletionFunc("device", completeDevice))
	t.addFlagsTo(cmd)
	return cmd
}

func openDevice(ctx context.Context, opts device.Options) (input, error) {
	in, err := device.Open(ctx, opts)
	if err != nil {
		return input{}, err
	}
	info, label := in.Info(), labelOf(in.Info())
	return input{Source: in, name: label, live: true, cardName: func() run.InputName {
		if in.Info() != info { // so that the loop allocates nothing while it stays the same
			info, label = in.Info(), labelOf(in.Info())
		}
		return run.InputName{Device: info.Name, Label: label}
	}}, nil
}

// labelOf returns the name of an input for people. Under a name such as "default", it says what that is now.
func labelOf(in device.Info) string {
	switch {
	case in.Description == "":
		return in.Name
	case in.API == "ALSA":
		return in.Name + ": " + in.Description
	}
	return in.Description
}

func completeDevice(cmd *cobra.Command, _ []string, _ string) (names []string, _ cobra.ShellCompDirective) {
	inputs, _ := device.List(cmd.Context()) // a shell has nowhere to show an error
	for _, in := range inputs {
		names = append(names, cobra.CompletionWithDesc(cli.Printable(in.Name), cli.Printable(cmp.Or(in.Description, in.API))))
	}
	return names, cobra.ShellCompDirectiveNoFileComp
}
