package main

import (
	"errors"
	"slices"
	"strings"
	"syscall"

	"github.com/entrain/entrain/cmd/entrain/internal/cli"
	"github.com/entrain/entrain/cmd/entrain/internal/plots"
)

// What the commands that analyse whole recordings share.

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

// quietIfUnread forgives the error of writing to a reader that has seen enough, as head does.
func quietIfUnread(err error) error {
	if errors.Is(err, syscall.EPIPE) {
		return nil
	}
	return err
}
