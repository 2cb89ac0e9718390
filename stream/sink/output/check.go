package output

import (
	"fmt"
	"time"

	"github.com/entrain/entrain/stream/sink/internal/address"
	"github.com/entrain/entrain/tracker"
)

// normalize passes over a value that is empty, and so not set.
func normalize(key string, value *string, standardForm func(string) (string, error)) error {
	if *value == "" {
		return nil
	}
	standard, err := standardForm(*value)
	if err == nil {
		*value = standard
	}
	return badValue(key, *value, err)
}

func checkOSC(key, typed string) error { return badValue(key, typed, address.CheckOSC(typed)) }

func checkLead(lead time.Duration) error { return checkTime("lead", lead, tracker.MaxLead) }

func checkTime(key string, value, longest time.Duration) error {
	if value < 0 || value > longest {
		return &tracker.ConfigError{Key: key, Problem: fmt.Sprintf("%v is outside 0s to %v", value, longest)}
	}
	return nil
}

func checkRange(key string, value *int, lowest, highest int) error {
	if value != nil && (*value < lowest || *value > highest) {
		return &tracker.ConfigError{Key: key, Problem: fmt.Sprintf("%d is outside %d to %d", *value, lowest, highest)}
	}
	return nil
}

func badValue(key, typed string, err error) error {
	if err != nil {
		return &tracker.ConfigError{Key: key, Problem: fmt.Sprintf("%.80q: %v", typed, err)}
	}
	return nil
}
