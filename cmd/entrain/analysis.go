package main

import (
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/entrain/entrain/cmd/entrain/internal/cli"
	"github.com/entrain/entrain/cmd/entrain/internal/plots"
)

// What the commands that analyse whole recordings share.

// analysis makes cmd end by the signal that interrupts it.
func analysis(cmd *cobra.Command) *cobra.Command {
	cmd.PreRun = func(cmd *cobra.Command, _ []string) { cli.EndBySignal(cmd.Context()) }
	return cmd
}

// oneOf returns the choice that was typed as a flag's value, in any letter case.
func oneOf(flag, typed string, choices []string) (string, error) {
	choice := strings.ToLower(strings.TrimSpace(typed))
	if !slices.Contains(choices, choice) {
		return "", cli.Usagef("%s %q is not one of %s", flag, typed, strings.Join(choices, ", "))
	}
	return choice, nil
}

// checkPlot refuses, before any work is done, a --plot that could not or must not be written.
func checkPlot(path string, inputs ...string) error {
	if path == "" {
		return nil
	}
	if err := cli.GuardOutputs([]cli.Output{{Flag: "--plot", Path: path}}, inputs...); err != nil {
		return err
	}
	if err := plots.CheckPath(path); err != nil {
		return cli.Usagef("%w", err)
	}
	return nil
}

// quietIfUnread drops the error of writing to a pipe whose reader has left, as head does.
func quietIfUnread(err error) error {
	if cli.IsClosedPipe(err) {
		return nil
	}
	return err
}
