package main

import (
	"context"

	"github.com/rs/zerolog"

	"github.com/entrain/entrain/cmd/entrain/internal/cli"
	"github.com/entrain/entrain/cmd/entrain/internal/plots"
)

// savePlot replaces an earlier plot at path, and keeps any other file that is there under a new name.
func savePlot(ctx context.Context, figure *plots.Figure, path string) error {
	if !plots.IsPlot(path) {
		if err := cli.SetAside(zerolog.Ctx(ctx), "--plot", path); err != nil {
			return err
		}
	}
	if figure.SpellsOut(path) {
		zerolog.Ctx(ctx).Warn().Msgf("--plot: the font of a PNG lacks some letters of the title, so %s gives their Unicode numbers; an SVG shows them", path)
	}
	return figure.Save(path)
}
