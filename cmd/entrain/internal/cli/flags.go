package cli

import (
	"errors"
	"fmt"
	"os"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/entrain/entrain/configs"
	"github.com/entrain/entrain/tracker"
)

// DurationVar declares a flag for a time that is not negative, written as in a settings file.
func DurationVar(flags *pflag.FlagSet, d *time.Duration, name, usage string) {
	flags.Func(name, usage, func(typed string) (err error) {
		if *d, err = configs.ParseDuration(typed); err != nil {
			return errors.New("give a time with its unit, such as 40ms, 30s or 1h30m")
		}
		if *d < 0 {
			return errors.New("it cannot be negative")
		}
		return nil
	})
}

// RateVar declares --rate, a sample rate within the tracker's limits.
func RateVar(flags *pflag.FlagSet, rate *int, usage string) {
	flags.Func("rate", usage, func(typed string) (err error) {
		*rate, err = numberBetween(typed, tracker.MinRate, tracker.MaxRate)
		return err
	})
}

// ChannelCountVar declares a flag for a number of channels within the tracker's limits.
func ChannelCountVar(flags *pflag.FlagSet, count *int, name, usage string) {
	flags.Func(name, usage, func(typed string) (err error) {
		*count, err = numberBetween(typed, 1, tracker.MaxChannels)
		return err
	})
}

// AudioTrackVar declares --audio-track, which counts from 1.
func AudioTrackVar(flags *pflag.FlagSet, track *int) {
	const most = 999
	flags.Func("audio-track", "which of a video's audio tracks to hear, as a `number` from 1 (default: the first)", func(typed string) (err error) {
		*track, err = numberBetween(typed, 1, most)
		return err
	})
}

// ChannelsVar declares --channels, a list such as 3,4 that counts from 1.
func ChannelsVar(flags *pflag.FlagSet, channels *[]int, usage string) {
	flags.Func("channels", usage, func(typed string) error {
		for item := range strings.SplitSeq(typed, ",") {
			channel, err := numberBetween(item, 1, tracker.MaxChannels)
			if err != nil {
				return fmt.Errorf("list the channels as in 3,4, each from 1 to %d", tracker.MaxChannels)
			}
			if slices.Contains(*channels, channel) {
				return fmt.Errorf("channel %d is named twice", channel)
			}
			*channels = append(*channels, channel)
		}
		return nil
	})
}

// ShieldFileNames puts ./ before each argument that starts with a dash, is no flag of the command, and
// names a file. So a file such as "-intro.wav" can be given as it is.
func ShieldFileNames(root *cobra.Command, args []string) []string {
	cmd, _, _ := root.Find(args) // for an unknown command, the root
	cmd.InitDefaultHelpFlag()
	args = append([]string{}, args...)
	for i, arg := range args {
		if arg == "--" {
			break
		}
		name, _, _ := strings.Cut(strings.TrimPrefix(arg, "--"), "=")
		isFlag := cmd.Flag(name) != nil || len(arg) == 2 && cmd.Flags().ShorthandLookup(arg[1:]) != nil
		if len(arg) < 2 || arg[0] != '-' || isFlag {
			continue
		}
		if _, err := os.Stat(arg); err == nil {
			args[i] = "./" + arg
		}
	}
	return args
}

func numberBetween(typed string, low, high int) (int, error) {
	n, err := strconv.Atoi(strings.TrimSpace(typed))
	if err != nil || n < low || n > high {
		return 0, fmt.Errorf("give a whole number within the limits of %d to %d", low, high)
	}
	return n, nil
}
