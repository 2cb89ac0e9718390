package main

import (
	"context"
	"slices"

	"github.com/rs/zerolog"
	"github.com/spf13/cobra"

	"github.com/entrain/entrain/cmd/entrain/internal/cli"
	"github.com/entrain/entrain/stream/device"
)

func newListenCommand() *cobra.Command {
	var t tracking
	var opts device.Options
	cmd := &cobra.Command{
		Use:   "listen",
		Short: "Track the beat of a microphone or a line input",
		Long: `Track the beat of a live input until interrupted, or for --duration.
If the device is unplugged, entrain says so, waits for it, and carries on.`,
		Example: `  entrain listen
  entrain listen --device scarlett --channels 3,4 --preset dj | ./lights.py
  entrain listen --preset mic --duration 1m --record room.wav`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			if len(t.channels) > 0 {
				opts.Channels = slices.Max(t.channels)
			}
			return t.run(cmd, "", func(ctx context.Context) (input, error) { return openDevice(ctx, opts) })
		},
	}
	flags := cmd.Flags()
	flags.StringVar(&opts.Device, "device", "", "the input's `name`, a part of it, or its index in 'entrain devices' (default: the system's)")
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
	info, format := in.Info(), in.Format()
	zerolog.Ctx(ctx).Debug().Str("device", info.Name).Str("api", info.API).Int("rate", format.Rate).Int("channels", format.Channels).Msg("listening")
	return input{Source: in, name: info.Name, live: true, device: true}, nil
}

func completeDevice(cmd *cobra.Command, _ []string, _ string) (names []string, _ cobra.ShellCompDirective) {
	inputs, _ := device.List(cmd.Context()) // a shell has nowhere to show an error
	for _, in := range inputs {
		names = append(names, cli.Printable(in.Name))
	}
	return names, cobra.ShellCompDirectiveNoFileComp
}
