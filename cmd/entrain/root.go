package main

import (
	"context"
	"strings"

	"github.com/rs/zerolog"
	"github.com/spf13/cobra"

	"github.com/entrain/entrain/cmd/entrain/internal/cli"
)

// newRootCommand returns the whole command tree. A command finds its log with
// zerolog.Ctx(cmd.Context()), and that context ends when the user interrupts.
func newRootCommand() *cobra.Command {
	var logLevel string
	root := &cobra.Command{
		Use:   "entrain",
		Short: "A real-time beat tracker",
		Long: `Entrain listens to a sound card, a file or a pipe, and announces each beat as it
sounds: to a script, a lighting desk, a VJ program or a synthesiser.

The exit status is 0 on success or when a live run is interrupted, 1 on failure,
and 2 for wrong usage. An interrupted analysis ends by the signal, and a crash
by SIGABRT.`,
		Example: `  entrain demo
  entrain listen --device usb | ./lights.py
  entrain track song.flac --click check.wav`,
		Version:       buildVersion(),
		SilenceErrors: true,
		SilenceUsage:  true,
		PersistentPreRunE: func(cmd *cobra.Command, _ []string) error {
			return startLog(cmd, logLevel)
		},
	}
	root.PersistentFlags().StringVar(&logLevel, "log-level", "info",
		"the least severe `level` that is logged on standard error: "+strings.Join(cli.LogLevels, ", "))
	completeWith(root, "log-level", cli.LogLevels)
	root.SetFlagErrorFunc(func(_ *cobra.Command, err error) error { return cli.ExplainFlagError(err) })

	root.AddCommand(
		newListenCommand(),
		newTrackCommand(),
		newDemoCommand(),
		newDevicesCommand(),
		newManCommand(),
		analysis(newGridCommand()),
		analysis(newTempoCommand()),
		analysis(newOnsetsCommand()),
		analysis(newRegimeCommand()),
		analysis(newEvalCommand()),
		analysis(newEEGCommand()),
	)
	return root
}

// startLog puts the log into the command's context.
func startLog(cmd *cobra.Command, levelName string) error {
	level, err := cli.ParseLogLevel(levelName)
	if err != nil {
		return err
	}
	var muffleErr error
	if level > zerolog.DebugLevel {
		muffleErr = cli.MuffleLibraries()
	}
	cmd.SetContext(cli.WithLog(cmd.Context(), cmd.ErrOrStderr(), level))
	if muffleErr != nil {
		zerolog.Ctx(cmd.Context()).Warn().Err(muffleErr).Msg("cannot hide the audio libraries' own messages")
	}
	return nil
}

// execute runs the command line. Whatever is refused before a command starts is wrong usage.
func execute(ctx context.Context, root *cobra.Command, args []string) error {
	cli.RefuseUnknownTopics(root)
	started := false
	for _, cmd := range root.Commands() {
		if run := cmd.RunE; run != nil {
			cmd.RunE = func(cmd *cobra.Command, args []string) error {
				started = true
				return run(cmd, args)
			}
		}
	}
	root.SetArgs(cli.ShieldFileNames(root, args))
	cmd, err := root.ExecuteContextC(ctx)
	if err != nil && !started {
		oneLine := strings.Join(strings.Fields(err.Error()), " ")
		return cli.Usagef("%s (see '%s --help')", oneLine, cmd.CommandPath())
	}
	return err
}

// completeWith has the shell offer values for one of cmd's flags.
func completeWith(cmd *cobra.Command, flag string, values []string) {
	// This fails only for a flag that does not exist.
	cobra.CheckErr(cmd.RegisterFlagCompletionFunc(flag, cobra.FixedCompletions(values, cobra.ShellCompDirectiveNoFileComp)))
}
