package main

import (
	"errors"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/entrain/entrain/cmd/entrain/internal/cli"
	"github.com/entrain/entrain/configs"
	"github.com/entrain/entrain/dsp/novelty"
	"github.com/entrain/entrain/tracker"
)

// settingsFlags are the flags that set the tracker up.
type settingsFlags struct {
	flags          *pflag.FlagSet
	preset, config string
	typed          configs.Settings // only the fields whose flags were given count
}

func (s *settingsFlags) addTo(cmd *cobra.Command) {
	usual, typed := tracker.DefaultConfig(), &s.typed.Tracker
	s.flags = cmd.Flags()
	s.flags.StringVar(&s.preset, "preset", "", "the `name` of a preset: "+strings.Join(configs.Names(), ", "))
	s.flags.StringVar(&s.config, "config", "", "a TOML `file` of settings, which beats the preset and is beaten by flags")
	s.flags.Float64Var(&typed.MinBPM, "min-bpm", usual.MinBPM, "the slowest tempo, in `BPM`")
	s.flags.Float64Var(&typed.MaxBPM, "max-bpm", usual.MaxBPM, "the fastest tempo, in `BPM`")
	s.flags.Float64Var(&typed.StartBPM, "start-bpm", 0, "a first guess at the tempo, in `BPM`")
	s.flags.StringVar(&typed.Novelty, "novelty", usual.Novelty, "the onset detector's `name`: "+strings.Join(novelty.Names(), ", "))
	cli.DurationVar(s.flags, &s.typed.Lead, "lead", "send each beat this `time` before it sounds, such as 40ms")
	completeWith(cmd, "preset", configs.Names())
	completeWith(cmd, "novelty", novelty.Names())
}

// load lays the flags over the settings file, and that over the preset.
func (s *settingsFlags) load() (configs.Settings, error) {
	settings, err := configs.Load(s.preset, s.config)
	if errors.Is(err, configs.ErrUnknownPreset) && s.preset != "" {
		return settings, cli.Usagef("%w", err)
	} else if err != nil {
		return settings, err
	}
	s.flags.Visit(func(flag *pflag.Flag) {
		switch flag.Name {
		case "min-bpm":
			settings.Tracker.MinBPM = s.typed.Tracker.MinBPM
		case "max-bpm":
			settings.Tracker.MaxBPM = s.typed.Tracker.MaxBPM
		case "start-bpm":
			settings.Tracker.StartBPM = s.typed.Tracker.StartBPM
		case "novelty":
			settings.Tracker.Novelty = strings.ToLower(strings.TrimSpace(s.typed.Tracker.Novelty))
		case "lead":
			settings.Lead = s.typed.Lead
		}
	})
	err = settings.Validate()
	if problem, ok := errors.AsType[*tracker.ConfigError](err); ok {
		err = cli.Usagef("--%s %s", strings.ReplaceAll(problem.Key, "_", "-"), problem.Problem)
	}
	return settings, err
}
