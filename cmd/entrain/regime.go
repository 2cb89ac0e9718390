package main

import (
	"github.com/spf13/cobra"

	"github.com/entrain/entrain/cmd/entrain/internal/cli"
	"github.com/entrain/entrain/cmd/entrain/internal/plots"
	"github.com/entrain/entrain/cmd/entrain/internal/regime"
	"github.com/entrain/entrain/tracker/oscillator"
)

func newRegimeCommand() *cobra.Command {
	var (
		plot  string
		rates oscillator.Rates
	)
	cmd := &cobra.Command{
		Use:   "regime --plot FILE",
		Short: "Draw the oscillator's Arnold tongues",
		Long: `Drive the tracker's oscillator with a pulse train, over a grid of period ratios and
coupling strengths, and colour each point by the ratio at which it locks.

With both rates at 0, the oscillator is the plain phase-attractive circle map.`,
		Example: `  entrain regime --plot tongues.png
  entrain regime --period-rate 0.1 --plot adaptive.svg`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			switch {
			case plot == "":
				return cli.Usagef("regime needs a PNG or SVG file to draw in; name one with --plot")
			case !(rates.Period >= 0 && rates.Period <= 1):
				return cli.Usagef("--period-rate %g is outside 0 to 1", rates.Period)
			case !(rates.Focus >= 0 && rates.Focus <= 1):
				return cli.Usagef("--focus-rate %g is outside 0 to 1", rates.Focus)
			}
			if err := checkPlot(plot); err != nil {
				return err
			}
			const columns, rows = 880, 320 // about a column for each pixel of the plot
			diagram, err := regime.Survey(cmd.Context(), rates, columns, rows)
			if err != nil {
				return err
			}
			return savePlot(cmd.Context(), plots.Regime(diagram), plot)
		},
	}
	flags := cmd.Flags()
	flags.StringVar(&plot, "plot", "", "the PNG or SVG `FILE` to draw in")
	flags.Float64Var(&rates.Period, "period-rate", 0, "η_p, the `RATE` from 0 to 1 at which the period adapts")
	flags.Float64Var(&rates.Focus, "focus-rate", 0, "η_s, the `RATE` from 0 to 1 at which the focus κ adapts")
	return cmd
}
