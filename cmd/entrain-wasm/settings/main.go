// Command settings prints the presets, the settings' limits, the commands and the grid's formats as JSON.
// It runs when the JavaScript package is built, which spares its users a TOML parser.
package main

import (
	"encoding/json"
	"log"
	"os"
	"reflect"
	"slices"

	"github.com/entrain/entrain/configs"
	"github.com/entrain/entrain/stream/control"
	"github.com/entrain/entrain/tracker"
	"github.com/entrain/entrain/tracker/grid"
)

// byKey returns the tracker's settings by their keys in a settings file.
func byKey(config tracker.Config) map[string]any {
	values := map[string]any{}
	for field, value := range reflect.ValueOf(config).Fields() {
		if key := field.Tag.Get("toml"); key != "-" {
			values[key] = value.Interface()
		}
	}
	return values
}

func main() {
	presets, descriptions := map[string]any{}, map[string]string{}
	for _, name := range configs.Names() {
		settings, err := configs.Load(name, "")
		if err != nil {
			log.Fatal(err)
		}
		presets[name] = map[string]any{"tracker": byKey(settings.Tracker), "lead": settings.Lead.Seconds()}
		descriptions[name] = configs.Describe(name)
	}
	formats := map[string]string{}
	for _, format := range grid.Formats() {
		formats[format] = grid.Extension(format)
	}
	needsRig := func(command control.Definition) bool { return new(control.Rig).Supports(command) != nil }
	all := map[string]any{
		"presetSettings": presets, "presetDescriptions": descriptions, "maxLead": tracker.MaxLead.Seconds(),
		"minBeatsPerBar": tracker.MinBeatsPerBar, "maxBeatsPerBar": tracker.MaxBeatsPerBar,
		"commands": slices.DeleteFunc(slices.Clone(control.Commands), needsRig), "gridFormats": formats,
	}
	if err := json.NewEncoder(os.Stdout).Encode(all); err != nil {
		log.Fatal(err)
	}
}
