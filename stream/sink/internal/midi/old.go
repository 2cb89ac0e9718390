package midi

import (
	"github.com/entrain/entrain/stream/sink/internal/hub"
	"github.com/entrain/entrain/stream/sink/output"
)

// Config sets up Open.
type Config struct {
	Port string
	Note *Note
}

// Open is OpenOutput for the clock and a beat's note.
func Open(link *hub.Link, config Config) (hub.Sink, error) {
	settings := output.MIDI{Port: config.Port}
	if n := config.Note; n != nil {
		settings.Note = &output.MIDINote{Number: int(n.Number), Channel: int(n.Channel) + 1}
	}
	return OpenOutput(link, settings, &Transport{})
}
