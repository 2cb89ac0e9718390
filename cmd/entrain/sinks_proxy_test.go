//go:build linux

package main

import (
	"crypto/x509"
	"encoding/pem"
	"fmt"
	"net"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"path/filepath"
	"testing"

	"github.com/chromedp/chromedp"
)

// The first location is nginx's default, which replaces Host. The second keeps it, as Caddy does.
const nginxConfig = `daemon off; master_process off; user root; pid nginx.pid; error_log stderr; events {}
http {
	access_log off;
	client_body_temp_path .; proxy_temp_path .; fastcgi_temp_path .; uwsgi_temp_path .; scgi_temp_path .;
	server {
		listen %[1]s ssl; ssl_certificate site.pem; ssl_certificate_key site.pem;
		location /replaced/ { proxy_pass http://%[2]s/; }
		location /kept/ { proxy_pass http://%[2]s/; proxy_set_header Host $host; }
		location /blank { default_type text/html; return 200 "another site"; }
	}
}`

// startNginx serves HTTPS on the port that it returns, with the certificate of Go's test servers.
func startNginx(t *testing.T, upstream string) (port string) {
	t.Helper()
	donor := httptest.NewTLSServer(http.NotFoundHandler())
	donor.Close()
	address, certificate := donor.Listener.Addr().String(), donor.TLS.Certificates[0]
	key, err := x509.MarshalPKCS8PrivateKey(certificate.PrivateKey)
	if err != nil {
		t.Fatal(err)
	}
	dir := t.TempDir()
	for name, content := range map[string][]byte{
		"nginx.conf": fmt.Appendf(nil, nginxConfig, address, upstream),
		"site.pem": append(pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: certificate.Certificate[0]}),
			pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: key})...),
	} {
		if err := os.WriteFile(filepath.Join(dir, name), content, 0o600); err != nil {
			t.Fatal(err)
		}
	}
	log := background(t, exec.CommandContext(t.Context(), "sh", "-c", `PATH=$PATH:/usr/sbin exec nginx -e stderr -p "$0" -c nginx.conf`, dir))
	awaitMatch(t, func() string {
		conn, err := net.Dial("tcp", address)
		if err != nil {
			return log.String()
		}
		_ = conn.Close()
		return "is up"
	}, "^is up$")
	_, port, _ = net.SplitHostPort(address)
	return port
}

func TestThePageWorksBehindHTTPSAndOtherPagesDoNot(t *testing.T) {
	t.Parallel()
	tab := startChromium(t, chromedp.IgnoreCertErrors)
	demo := entrain(t, "demo", "--duration", "5m", "--web", "0", "--web-control")
	demo.Env = append(demo.Environ(), "XDG_RUNTIME_DIR="+t.TempDir())
	address, err := os.ReadFile(awaitMatch(t, background(t, demo).String, `/[^\s"=]*entrain-web-\d+\.txt`)[0])
	if err != nil {
		t.Fatal(err)
	}
	shown := awaitMatch(t, func() string { return string(address) }, `http://(127\.0\.0\.1:(\d+))/(\?key=\w+)`)
	direct, directPort, key := shown[1], shown[2], shown[3]
	port := startNginx(t, direct)
	page, status := tab.look("document.body.innerText"), func() string { return readStatus(t, "http://"+direct+"/") }

	for i, path := range []string{"replaced", "kept"} {
		tab.open(fmt.Sprintf("https://booth.test:%s/%s/%s", port, path, key))
		awaitMatch(t, page, "LOCKED")
		awaitMatch(t, tab.look(`document.querySelector("button").disabled`), "false")
		tab.press("Later")
		awaitMatch(t, status, fmt.Sprintf(`"offset":0.0%d,`, i+1))
	}

	// Even with the key, another site's page can neither read nor command.
	tab.open("https://other.test:" + port + "/blank")
	tab.look(fmt.Sprintf(`Promise.allSettled(["replaced", "kept"].map((path) => "https://booth.test:%s/" + path).flatMap((at) =>
		[fetch(at + "/events"), fetch(at + "/control/reset%s", {method: "POST", mode: "no-cors"})]))
		.then((all) => { document.body.innerText = all.map((one) => one.status); })`, port, key))()
	awaitMatch(t, page, "^rejected,fulfilled,rejected,fulfilled$")
	awaitMatch(t, status, `"offset":0.02,.*"2 obeyed`)

	tab.open("http://other.test:" + directPort + "/")
	awaitMatch(t, page, "answers to localhost only")
}
