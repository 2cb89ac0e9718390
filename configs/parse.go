package configs

import (
	"fmt"
	"io"
	"strings"
	"time"

	"github.com/entrain/entrain/stream/text"
)

// Parse is Load for a program that holds the text of a settings file, which may be empty. Errors
// call it "settings". Make any changes, then call Validate.
func Parse(content string) (Settings, error) {
	const name = "settings"
	if len(content) > maxFileBytes {
		return Settings{}, fmt.Errorf("%s: larger than the limit of %d MiB", name, maxFileBytes>>20)
	}
	decoded, err := io.ReadAll(text.NewReader(strings.NewReader(content)))
	if err != nil {
		return Settings{}, fmt.Errorf("%s: %w", name, err)
	}
	f, err := parseFile(name, string(decoded))
	if err != nil {
		return Settings{}, err
	}
	preset, err := presetName(f.preset)
	if err != nil {
		return Settings{}, err
	}
	doc, err := loadPreset(preset)
	if err != nil {
		return Settings{}, err
	}
	if err := f.layOver(&doc); err != nil {
		return Settings{}, err
	}
	return Settings{Preset: preset, Tracker: doc.Config, Lead: time.Duration(doc.Lead), Sinks: doc.Sinks, Input: doc.Input, file: f}, nil
}
