//go:build unix

package audiotest

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// StartPipeWire starts a PipeWire with its session manager and its PulseAudio server. Its only sink,
// "room", runs at 48 kHz and plays to nowhere. PortAudio reaches it as the devices "pipewire" and "pulse".
// The programs are those that scripts/unpack-pipewire leaves; without them the test is skipped, but not in CI.
func StartPipeWire(t testing.TB) *Server {
	t.Helper()
	root, dir := unpackedPipeWire(t), shortTempDir(t)
	bin, share := filepath.Join(root, "usr/bin"), filepath.Join(root, "usr/share")
	libs, _ := filepath.Glob(filepath.Join(root, "usr/lib/*-linux-gnu*")) // the pattern is valid
	if len(libs) != 1 {
		t.Fatalf("%s is damaged: remove it, and run scripts/unpack-pipewire", root)
	}
	lib := libs[0]
	plugin := fmt.Sprintf("pcm_type.pipewire { lib %q }\n<%s/alsa/alsa.conf.d/50-pipewire.conf>\n", lib+"/alsa-lib/libasound_module_pcm_pipewire.so", share)
	if err := os.WriteFile(filepath.Join(dir, ".asoundrc"), []byte(plugin), 0o600); err != nil {
		t.Fatal(err)
	}
	env := slices.DeleteFunc(clientEnv(dir, filepath.Base(dir)), func(setting string) bool { return strings.HasPrefix(setting, "PULSE_") })
	env = slices.Concat(env, []string{
		"PULSE_SERVER=unix:" + dir + "/pulse/native", "XDG_STATE_HOME=" + dir,
		"PATH=" + bin + ":" + os.Getenv("PATH"), "LD_LIBRARY_PATH=" + lib,
		"SPA_PLUGIN_DIR=" + lib + "/spa-0.2", "PIPEWIRE_MODULE_DIR=" + lib + "/pipewire-0.3", "PIPEWIRE_CONFIG_DIR=" + share + "/pipewire",
		"WIREPLUMBER_MODULE_DIR=" + lib + "/wireplumber-0.4", "WIREPLUMBER_CONFIG_DIR=" + share + "/wireplumber", "WIREPLUMBER_DATA_DIR=" + share + "/wireplumber",
		"DBUS_SESSION_BUS_ADDRESS=unix:path=" + dir + "/none", "DBUS_SYSTEM_BUS_ADDRESS=unix:path=" + dir + "/none",
	})
	start := func(argv []string, probe ...string) *Server {
		return (&Server{t: t, env: env, bin: bin, argv: argv, probe: probe}).start()
	}
	s := start([]string{"pipewire"}, "pw-cli", "info", "0")
	s.AddPipeWireNode("Audio/Sink", "room", "The room", "FL", "FR")
	start([]string{"wireplumber"}, "sh", "-c", "pw-metadata 0 default.audio.sink | grep -q room")
	start([]string{"pipewire", "-c", "pipewire-pulse.conf"}, "pactl", "info")
	return s
}

// AddPipeWireNode adds a node with no hardware, such as an Audio/Sink or an Audio/Source/Virtual.
func (s *Server) AddPipeWireNode(class, name, description string, positions ...string) {
	s.t.Helper()
	s.Run("pw-cli", "create-node", "adapter", fmt.Sprintf(
		"{ factory.name=support.null-audio-sink object.linger=true media.class=%s node.name=%s node.description=%q audio.position=[%s] }",
		class, name, description, strings.Join(positions, " ")))
}

func unpackedPipeWire(t testing.TB) string {
	t.Helper()
	for dir, _ := os.Getwd(); dir != filepath.Dir(dir); dir = filepath.Dir(dir) {
		if root := filepath.Join(dir, ".tools", "pipewire"); exists(root) {
			return root
		}
	}
	if os.Getenv("CI") != "" {
		t.Fatal("needs PipeWire: run scripts/unpack-pipewire")
	}
	t.Skip("needs PipeWire: run scripts/unpack-pipewire")
	return ""
}

func exists(path string) bool {
	_, err := os.Stat(path)
	return err == nil
}
