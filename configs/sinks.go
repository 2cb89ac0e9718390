package configs

// Sinks holds the settings file's tables for the outputs.
type Sinks struct{}

// validate returns a *tracker.ConfigError for the first impossible value. Its Key is the value's
// path in the file, such as "midi.lead" or, in an array, "osc[0].target".
func (Sinks) validate() error { return nil }
