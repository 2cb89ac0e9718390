//go:build linux

package main

import (
	"encoding/json"
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"testing"
	"time"
)

// Avahi's paths and its user are fixed, so it gets a mount namespace in which they are the test's own.
const avahiScript = `set -e
mount -t tmpfs tmpfs /run
mount --bind services /etc/avahi/services
mount --bind passwd /etc/passwd
mount --bind group /etc/group
PATH=$PATH:/usr/sbin:/sbin exec avahi-daemon --no-drop-root --no-chroot --no-rlimits --file "$PWD/avahi.conf"`

// advertise runs Avahi until stop kills it, as a crash would: with no goodbye.
func advertise(t *testing.T, services ...string) (stop func()) {
	t.Helper()
	dir := t.TempDir()
	files := map[string]string{
		"passwd": "avahi:x:0:0::/:/bin/false\n", "group": "avahi:x:0:\n",
		"avahi.conf": "[server]\nhost-name=booth\nenable-dbus=no\n[wide-area]\nenable-wide-area=no\n",
	}
	for i, service := range services {
		files[fmt.Sprintf("services/%d.service", i)] = service
	}
	for name, content := range files {
		path := filepath.Join(dir, name)
		_ = os.Mkdir(filepath.Dir(path), 0o700) // it may be there
		if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	avahi := exec.CommandContext(t.Context(), "unshare", "-m", "sh", "-c", avahiScript)
	avahi.Dir = dir
	awaitMatch(t, background(t, avahi).String, "Server startup complete")
	return func() { _ = avahi.Process.Kill() }
}

// A lightingDesk listens on a port of its own choice.
type lightingDesk struct{ *net.TCPListener }

func newLightingDesk(t *testing.T) lightingDesk { return lightingDeskAt(t, 0) }

func lightingDeskAt(t *testing.T, port int) lightingDesk {
	t.Helper()
	listener, err := net.ListenTCP("tcp", &net.TCPAddr{IP: net.IPv4(127, 0, 0, 1), Port: port})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = listener.Close() })
	return lightingDesk{listener}
}

func (d lightingDesk) service(name, kind string) string {
	return fmt.Sprintf("<service-group><name>%s</name><service><type>%s</type><port>%d</port></service></service-group>",
		name, kind, d.Addr().(*net.TCPAddr).Port)
}

// takeBeats waits for a connection and its first beats.
func (d lightingDesk) takeBeats(t *testing.T) net.Conn {
	t.Helper()
	deadline := time.Now().Add(time.Minute)
	_ = d.SetDeadline(deadline) // without it, the test's own limit ends the wait
	conn, err := d.Accept()
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = conn.Close() })
	_ = conn.SetDeadline(deadline)
	var first, second struct {
		Evt    string
		Change bool
		Pos    int
	}
	beats := json.NewDecoder(conn)
	if beats.Decode(&first) != nil || beats.Decode(&second) != nil || first.Evt != "beat" || !first.Change || second.Pos <= first.Pos {
		t.Fatalf("got %+v, then %+v", first, second)
	}
	return conn
}

func (d lightingDesk) wantNoConnection(t *testing.T, why string) {
	t.Helper()
	_ = d.SetDeadline(time.Now().Add(100 * time.Millisecond)) // one that came earlier is waiting
	if conn, err := d.Accept(); err == nil {
		t.Errorf("%s: %s connected", why, conn.RemoteAddr())
	}
}

func TestOS2LFindsTheDesksThatAvahiAdvertises(t *testing.T) {
	if !inPrivateNetwork(t) {
		return
	}
	out := background(t, entrain(t, "demo", "--duration", "5m", "--os2l", "auto", "--web", "0"))
	url := awaitMatch(t, out.String, `http://127\.0\.0\.1:\d+/`)[0]
	status := func() string { return readStatus(t, url) }
	awaitMatch(t, status, `"name":"os2l auto","detail":"","problem":"no desk found`)

	lights, lasers, printer := newLightingDesk(t), newLightingDesk(t), newLightingDesk(t)
	crash := advertise(t, lights.service("Lights", "_os2l._tcp"), lasers.service("Lasers é", "_os2l._tcp"), printer.service("Printer", "_ipp._tcp"))
	toLights, toLasers := lights.takeBeats(t), lasers.takeBeats(t)
	awaitMatch(t, status, fmt.Sprintf(`"detail":"Lasers é at %s; Lights at %s","problem":""`, lasers.Addr(), lights.Addr()))

	crash()
	_, _ = lights.Close(), toLights.Close()
	awaitMatch(t, status, `"detail":"Lasers é at [^;]*; Lights: [^"]+","problem":""`)

	restarted := newLightingDesk(t)
	advertise(t, restarted.service("Lights", "_os2l._tcp"), lasers.service("Renamed", "_os2l._tcp"))
	toLights = restarted.takeBeats(t)
	awaitMatch(t, status, "Renamed at")
	lasers.wantNoConnection(t, "a desk that is connected already")
	printer.wantNoConnection(t, "a service of another type")

	_, _, _, _ = restarted.Close(), toLights.Close(), lasers.Close(), toLasers.Close()
	awaitMatch(t, status, `"name":"os2l auto","detail":"","problem":"[^"]*Lights: connection refused`)
}

func TestOS2LFindsQLCPlusOnThisMachineOnceOnly(t *testing.T) {
	if !inPrivateNetwork(t) {
		return
	}
	out := background(t, entrain(t, "demo", "--duration", "5m", "--os2l", "auto", "--web", "0"))
	url := awaitMatch(t, out.String, `http://127\.0\.0\.1:\d+/`)[0]
	status := func() string { return readStatus(t, url) }
	desk := lightingDeskAt(t, 9996)
	desk.takeBeats(t)
	awaitMatch(t, status, `"detail":"this machine at 127.0.0.1:9996","problem":""`)

	advertise(t, desk.service("Lights", "_os2l._tcp"))
	awaitMatch(t, status, `"detail":"Lights at 127.0.0.1:9996","problem":""`)
	desk.wantNoConnection(t, "the same desk, advertised")
}
