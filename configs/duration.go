package configs

import (
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/entrain/entrain/tracker"
)

// A Duration is a time that a settings file gives with its unit, as in "40ms".
type Duration time.Duration

// UnmarshalText implements encoding.TextUnmarshaler.
func (d *Duration) UnmarshalText(typed []byte) error {
	parsed, err := time.ParseDuration(strings.ToLower(strings.ReplaceAll(string(typed), " ", "")))
	if err != nil {
		return errors.New("not a time with its unit")
	}
	*d = Duration(parsed)
	return nil
}

// validateLead checks that the duration under key can serve as a lead.
func (d Duration) validateLead(key string) error {
	if lead := time.Duration(d); lead < 0 || lead > tracker.MaxLead {
		return &tracker.ConfigError{Key: key, Problem: fmt.Sprintf("%v is outside 0s to %v", lead, tracker.MaxLead)}
	}
	return nil
}
