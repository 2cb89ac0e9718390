package main

import (
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

// piSystem runs scripts/go on a stand-in for a Raspberry Pi with a 64-bit kernel, whose own Go is too
// old and refuses to fetch a newer one, as under GOSUMDB=off. Each Go on its mirror prints its platform.
const piSystem = `
mkdir -p checkout/scripts bin mirror go/bin
cp "$1" checkout/scripts/go
echo 'go 99.0.0' >checkout/go.mod
program() { printf '#!/bin/sh\n%s\n' "$2" >"$1" && chmod +x "$1"; }
program checkout/scripts/install-packages true
program bin/uname 'if [ "$1" = -m ]; then echo aarch64; else echo Linux; fi'
program bin/getconf "echo $2"
program bin/go '[ "$GOTOOLCHAIN" = local ] && if [ "$2" = GOVERSION ]; then echo go1.24.0; else echo arm; fi'
program bin/curl 'for url; do :; done; if [ "$2" = -o ]; then cp "mirror/${url##*linux-}" "$3"; else cat "mirror/${url##*linux-}"; fi'
for processor in arm64 armv6l; do
	program go/bin/go "echo $processor"
	tar -czf "mirror/$processor.tar.gz" go
	sha256sum "mirror/$processor.tar.gz" >"mirror/$processor.tar.gz.sha256"
done
PATH=$PWD/bin:$PATH checkout/scripts/go version
`

func TestTheFetchedGoSuitsTheSystemAndNotItsKernel(t *testing.T) {
	t.Parallel()
	script, err := filepath.Abs("../../scripts/go")
	if err != nil {
		t.Fatal(err)
	}
	for bits, want := range map[string]string{"32": "armv6l", "64": "arm64"} {
		cmd := exec.Command("bash", "-ec", piSystem, "bash", script, bits)
		cmd.Dir = t.TempDir()
		if got := finish(t, cmd); strings.TrimSpace(got.stdout) != want {
			t.Errorf("%s bits: got %+v, want %s", bits, got, want)
		}
	}
}
