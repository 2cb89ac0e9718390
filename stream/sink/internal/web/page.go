package web

import (
	_ "embed"
	"encoding/json"
	"fmt"
	"net/http"
	"strings"

	"github.com/entrain/entrain/stream/control"
)

var (
	//go:embed monitor.html
	markup string
	//go:embed monitor.css
	style string
	//go:embed monitor.js
	monitorScript string
	//go:embed controls.js
	controlsScript string
	//go:embed connection.js
	connectionScript string
	//go:embed remote.js
	remoteScript string
)

// servePage sends one document, which loads nothing else.
func (s *Server) servePage(w http.ResponseWriter, r *http.Request) {
	if s.hasKey(r) {
		s.keyUsed.Store(true)
	}
	w.Header().Set("Content-Type", "text/html; charset=utf-8")
	w.Header().Set("Content-Security-Policy",
		"default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'; img-src data:; connect-src 'self'")
	parts := strings.NewReplacer("/* style */", style, "/* scripts */", monitorScript+controlsScript+connectionScript+s.setupScript()+remoteScript)
	_, _ = parts.WriteString(w, markup) // a client that has gone needs no answer
}

// setupScript defines what setup.d.ts declares.
func (s *Server) setupScript() string {
	hint := findKeyHint
	if s.key == "" {
		hint = turnOnHint
	}
	setup, _ := json.Marshal(map[string]any{"commands": control.Commands, "maxClients": maxStreams, "controlHint": hint}) // they are plain values
	return fmt.Sprintf("const SETUP = %s;\n", setup)
}
