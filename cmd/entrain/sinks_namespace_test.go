//go:build linux

package main

import (
	"fmt"
	"net"
	"os"
	"os/exec"
	"slices"
	"strings"
	"testing"
)

// inNamespaceVariable tells a test that it is the copy in the namespace.
const inNamespaceVariable = "ENTRAIN_TEST_IN_NAMESPACE"

// inPrivateNetwork reports whether the test may multicast. If not, it has run the test again in a network
// namespace that has only loopback, and the caller returns.
func inPrivateNetwork(t *testing.T) bool {
	if os.Getenv(inNamespaceVariable) == "" {
		t.Parallel()
		runInNetworkNamespace(t)
		return false
	}
	interfaces, err := net.Interfaces()
	if err != nil || slices.ContainsFunc(interfaces, func(i net.Interface) bool { return i.Flags&(net.FlagUp|net.FlagLoopback) == net.FlagUp }) {
		t.Fatalf("this is no private network: %v, %v", interfaces, err)
	}
	return true
}

func runInNetworkNamespace(t *testing.T) {
	var unshare []string
	var refusal string
	for _, flags := range []string{"-n", "-rn"} { // as root, or else in a user namespace
		attempt := []string{flags, "sh", "-c", `PATH=$PATH:/usr/sbin:/sbin ip link set lo up && exec "$@"`, "sh"}
		output, err := exec.Command("unshare", append(attempt, "true")...).CombinedOutput()
		if refusal = fmt.Sprintf("no network namespace can be made here: %v: %s", err, output); err == nil {
			unshare = attempt
			break
		}
	}
	if unshare == nil && os.Getenv("CI") == "true" {
		t.Fatal(refusal)
	} else if unshare == nil {
		t.Skip(refusal)
	}
	self := entrain(t).Path
	inner := exec.CommandContext(t.Context(), "unshare", append(unshare, self, "-test.v", "-test.timeout=10m", "-test.run=^"+t.Name()+"$")...)
	inner.Env = append(os.Environ(), inNamespaceVariable+"=1")
	output, err := inner.CombinedOutput()
	if t.Logf("%s", output); err != nil || !strings.Contains(string(output), "--- PASS: "+t.Name()+" ") {
		t.Fatalf("in the namespace: %v", err)
	}
}
