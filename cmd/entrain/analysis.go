package main

import (
	"context"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/entrain/entrain/cmd/entrain/internal/cli"
	"github.com/entrain/entrain/cmd/entrain/internal/plots"
	"github.com/entrain/entrain/cmd/entrain/internal/recording"
	"github.com/entrain/entrain/cmd/entrain/internal/survey"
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

// eachRecording does work for every recording, on all cores and with a progress bar, and writes the results in order. A
// recording whose work fails is reported, and fails only itself.
func eachRecording[T any](cmd *cobra.Command, entries []recording.Entry, work func(context.Context, recording.Entry) (T, error), write func(io.Writer, T) error) error {
	type outcome struct {
		result T
		err    error
	}
	progress := survey.NewProgress(cmd.ErrOrStderr(), len(entries))
	defer progress.Close()
	stdout, stderr := progress.Above(cmd.OutOrStdout()), progress.Above(cmd.ErrOrStderr())
	if divert := cli.LogDiverter(cmd.Context()); divert != nil {
		defer divert(stderr)()
	}
	failed := 0
	err := recording.Each(cmd.Context(), entries, func(ctx context.Context, entry recording.Entry) outcome {
		defer progress.Advance()
		result, err := work(ctx, entry)
		return outcome{result, err}
	}, func(o outcome) error {
		switch {
		case o.err == nil:
			return write(stdout, o.result)
		case len(entries) == 1:
			return o.err
		}
		failed++
		cli.Report(stderr, o.err)
		return nil
	})
	if err == nil && failed > 0 {
		return fmt.Errorf("%d of %d recordings could not be read", failed, len(entries))
	}
	return quietIfUnread(err)
}

// quietIfUnread drops the error of writing to a pipe whose reader has left, as head does.
func quietIfUnread(err error) error {
	if cli.IsClosedPipe(err) {
		return nil
	}
	return err
}
