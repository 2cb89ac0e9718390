package main

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/spf13/cobra"
)

func TestTheLengthOfABarComesFromTheFlagOrElseTheFile(t *testing.T) {
	file := filepath.Join(t.TempDir(), "band.toml")
	if err := os.WriteFile(file, []byte("beats_per_bar = 7"), 0o600); err != nil {
		t.Fatal(err)
	}
	for want, args := range map[int][]string{
		0: nil, 2: {"--beats-per-bar", "2"}, 7: {"--config", file}, 12: {"--config", file, "--beats-per-bar", "12"},
	} {
		var flags settingsFlags
		cmd := &cobra.Command{}
		flags.addTo(cmd)
		if err := cmd.ParseFlags(args); err != nil {
			t.Fatal(err)
		}
		if settings, err := flags.load(); err != nil || settings.Tracker.BeatsPerBar != want {
			t.Errorf("%q gave %d, %v", args, settings.Tracker.BeatsPerBar, err)
		}
	}
}

func TestAnImpossibleLengthOfABarIsRefused(t *testing.T) {
	for _, typed := range []string{"0", "1", "13", "-3", "4/4", "4.5", "4,5", ""} {
		finish(t, entrain(t, "demo", "--beats-per-bar", typed)).refused(t, 2, "--beats-per-bar", "from 2 to 12")
	}
}
