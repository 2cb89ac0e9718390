package main

import (
	"errors"
	"fmt"
	"strconv"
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
	s.flags.StringVar(&s.config, "config", "", "a TOML `file` of settings, which overrides the preset; flags override both")
	s.flags.Float64Var(&typed.MinBPM, "min-bpm", usual.MinBPM, "the slowest tempo, in `BPM`")
	s.flags.Float64Var(&typed.MaxBPM, "max-bpm", usual.MaxBPM, "the fastest tempo, in `BPM`")
	s.flags.Float64Var(&typed.StartBPM, "start-bpm", 0, "a first guess at the tempo, in `BPM`")
	s.flags.Func("beats-per-bar", fmt.Sprintf("count bars of `N` beats, from %d to %d (default: 3 or 4, as the music shows)",
		tracker.MinBeatsPerBar, tracker.MaxBeatsPerBar), s.setBeatsPerBar)
	s.flags.StringVar(&typed.Novelty, "novelty", usual.Novelty, "the onset detector's `name`: "+strings.Join(novelty.Names(), ", "))
	cli.DurationVar(s.flags, &s.typed.Lead, "lead", "send each beat this `time` before it sounds, such as 40ms")
	completeWith(cmd, "preset", configs.Names())
	completeWith(cmd, "novelty", novelty.Names())
	completeWith(cmd, "beats-per-bar", nil)
}

// setBeatsPerBar refuses 0 too, which only the tracker's own configuration takes for "not set".
func (s *settingsFlags) setBeatsPerBar(typed string) error {
	beats, err := strconv.Atoi(strings.TrimSpace(typed))
	if err != nil || beats < tracker.MinBeatsPerBar || beats > tracker.MaxBeatsPerBar {
		return fmt.Errorf("give the number of beats alone, from %d to %d, such as 5 for 5/4; leave the flag out for bars of 3 or 4",
			tracker.MinBeatsPerBar, tracker.MaxBeatsPerBar)
	}
	s.typed.Tracker.BeatsPerBar = beats
	return nil
}

// load applies the preset, then the settings file, then the flags.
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
		case "beats-per-bar":
			settings.Tracker.BeatsPerBar = s.typed.Tracker.BeatsPerBar
		case "novelty":
			settings.Tracker.Novelty = strings.ToLower(strings.TrimSpace(s.typed.Tracker.Novelty))
		case "lead":
			settings.SetLead(s.typed.Lead)
		}
	})
	origin := "the preset " + settings.Preset
	if s.config != "" {
		origin += " or " + s.config
	}
	return settings, blameFlag(settings.Validate(), settings.Tracker, s.flags, origin)
}

// blameFlag turns an impossible setting into a usage error about a flag that was typed. The settings that
// were not typed come from origin.
func blameFlag(err error, config tracker.Config, flags *pflag.FlagSet, origin string) error {
	problem, ok := errors.AsType[*tracker.ConfigError](err)
	if !ok {
		return err
	}
	flag := strings.ReplaceAll(problem.Key, "_", "-")
	inLimits := func(bpm float64) bool { return bpm >= tracker.LowestBPM && bpm <= tracker.HighestBPM }
	emptyRange := flag == "min-bpm" && inLimits(config.MinBPM)
	switch {
	case emptyRange && !flags.Changed("min-bpm"):
		return cli.Usagef("--max-bpm %g is not above the minimum of %g BPM, which comes from %s; lower that too, with --min-bpm",
			config.MaxBPM, config.MinBPM, origin)
	case emptyRange && !flags.Changed("max-bpm"):
		return cli.Usagef("--min-bpm %s, which comes from %s; raise that too, with --max-bpm", problem.Problem, origin)
	case flag == "start-bpm" && !flags.Changed("min-bpm") && !flags.Changed("max-bpm"):
		return cli.Usagef("--start-bpm %s, which comes from %s; change that with --min-bpm and --max-bpm", problem.Problem, origin)
	}
	return cli.Usagef("--%s %s", flag, problem.Problem)
}
