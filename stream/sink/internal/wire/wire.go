// Package wire is the web monitor's former way to an event's JSON. It goes when that uses hub.AppendJSON.
package wire

import "github.com/entrain/entrain/stream/sink/internal/hub"

var AppendEvent = hub.AppendJSON
