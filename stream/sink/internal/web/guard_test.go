package web

import (
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"

	"github.com/rs/zerolog"

	"github.com/entrain/entrain/stream/sink/internal/hub"
	"github.com/entrain/entrain/stream/sink/output"
)

func TestAProxysPageIsOursAndNoOtherIs(t *testing.T) {
	s, err := Open(output.Web{Address: "127.0.0.1:0", URL: "http://named.example/entrain/", Control: true}, "")
	if err != nil {
		t.Fatal(err)
	}
	sinks := hub.New(zerolog.Nop())
	defer sinks.Close()
	runCommands(t, sinks)
	for _, start := range []func(*hub.Link) (hub.Sink, error){s.StartControl, s.Start} {
		if err := sinks.Add("web", 0, start); err != nil {
			t.Fatal(err)
		}
	}
	if got := s.ControlURL(); got != "http://named.example/entrain/?key="+s.key {
		t.Errorf("the controls are at %s", got)
	}
	const https, ours, forwarded = "Origin=https://booth.example ", "Sec-Fetch-Site=same-origin ", "X-Forwarded-Proto=https "
	for name, c := range map[string]struct {
		host, headers   string
		reads, commands bool // without the key, and with it
	}{
		"Host is kept":             {"booth.example", https + ours, true, true},
		"Host is replaced":         {"127.0.0.1:8080", https + ours, true, true},
		"Host loses its port":      {"booth.example", "Origin=https://booth.example:8443 " + ours, true, true},
		"an older browser":         {"booth.example", https, true, true},
		"and X-Forwarded-Host":     {"127.0.0.1:8080", https + "X-Forwarded-Host=booth.example", true, true},
		"a script":                 {"booth.example", forwarded, false, true},
		"the URL's name":           {"named.example", "", true, true},
		"the URL's origin":         {"127.0.0.1:8080", "Origin=http://named.example", true, true},
		"another site":             {"booth.example", "Origin=https://other.example Sec-Fetch-Site=cross-site " + forwarded, false, false},
		"another port":             {"booth.example", "Origin=https://booth.example:444 Sec-Fetch-Site=same-site", false, false},
		"the same name, over HTTP": {"booth.example", "Origin=http://booth.example Sec-Fetch-Site=cross-site", false, false},
		"another, older browser":   {"127.0.0.1:8080", "Origin=https://other.example X-Forwarded-Host=booth.example", false, false},
		"a name pointed at us":     {"other.example:8080", "Origin=http://other.example:8080", false, false},
	} {
		status := func(method, path string) int {
			request, response := httptest.NewRequest(method, path, nil), httptest.NewRecorder()
			request.Host = c.host
			for header := range strings.FieldsSeq(c.headers) {
				key, value, _ := strings.Cut(header, "=")
				request.Header.Set(key, value)
			}
			s.http.Handler.ServeHTTP(response, request)
			return response.Code
		}
		read, command, keyless := status(http.MethodHead, "/events"), status(http.MethodPost, "/control/tap?key="+s.key), status(http.MethodPost, "/control/tap")
		if (read == http.StatusOK) != c.reads || (command == http.StatusNoContent) != c.commands || keyless != http.StatusForbidden {
			t.Errorf("%s: reading got %d, a command %d, and one without the key %d", name, read, command, keyless)
		}
	}
}
