package main

import (
	"cmp"
	"context"
	"time"

	"github.com/spf13/cobra"

	"github.com/entrain/entrain/cmd/entrain/internal/cli"
	"github.com/entrain/entrain/cmd/entrain/internal/run"
	"github.com/entrain/entrain/configs"
)

const demoLength = 15 * time.Second

func newDemoCommand() *cobra.Command {
	var t tracking
	cmd := &cobra.Command{
		Use:   "demo",
		Short: "Track 15 seconds of built-in music, with no sound card",
		Long: `Track synthesised house music at 124 BPM as if it were live, for 15 seconds or for --duration.
Nothing is played aloud: to hear the music and the beats, save them with --click.`,
		Example: `  entrain demo
  entrain demo --duration 10m --osc 127.0.0.1:9000
  entrain demo --click demo.wav`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			t.duration = cmp.Or(t.duration, demoLength)
			cli.WarnOfShellPipes(cmd.Context(), false)
			return t.run(cmd, "", func(ctx context.Context, _ configs.Settings) (input, error) {
				return input{Source: run.Demo(ctx), name: "demo", live: true}, nil
			})
		},
	}
	t.addFlagsTo(cmd)
	return cmd
}
