package main

import (
	"io"

	"github.com/spf13/cobra"

	"github.com/entrain/entrain/cmd/entrain/internal/manual"
)

func newManCommand() *cobra.Command {
	return &cobra.Command{
		Use:    "man",
		Short:  "Print the man page, in roff",
		Hidden: true, // it is for packaging
		Args:   cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			cmd.Root().InitDefaultHelpFlag()
			cmd.Root().InitDefaultVersionFlag()
			_, err := io.WriteString(cmd.OutOrStdout(), manual.Page(cmd.Root()))
			return err
		},
	}
}
