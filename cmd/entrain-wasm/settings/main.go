// Command settings prints the presets and the settings' limits as JSON, in the JavaScript package's
// terms. It runs when that package is built, which spares its users a TOML parser.
package main

import (
	"encoding/json"
	"log"
	"os"

	"github.com/entrain/entrain/configs"
	"github.com/entrain/entrain/tracker"
)

func main() {
	presets := map[string]map[string]any{}
	for _, name := range configs.Names() {
		settings, err := configs.Load(name, "")
		if err != nil {
			log.Fatal(err)
		}
		c := settings.Tracker
		presets[name] = map[string]any{
			"minBpm": c.MinBPM, "maxBpm": c.MaxBPM, "startBpm": c.StartBPM, "novelty": c.Novelty, "agility": c.Agility,
			"sensitivity": c.Sensitivity, "beatsPerBar": c.BeatsPerBar, "classic": c.Classic, "lead": settings.Lead.Seconds(),
		}
	}
	all := map[string]any{
		"presetSettings": presets, "maxLead": tracker.MaxLead.Seconds(),
		"minBeatsPerBar": tracker.MinBeatsPerBar, "maxBeatsPerBar": tracker.MaxBeatsPerBar,
	}
	if err := json.NewEncoder(os.Stdout).Encode(all); err != nil {
		log.Fatal(err)
	}
}
