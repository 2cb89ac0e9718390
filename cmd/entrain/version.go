package main

import "runtime/debug"

// version is set by the Makefile, through -ldflags "-X main.version=...".
var version string

func buildVersion() string {
	info, _ := debug.ReadBuildInfo()
	return describeBuild(version, info)
}

// describeBuild prefers the Makefile's version to the module's, which "go install" and a build
// with version control stamping record. A build that has neither says so.
func describeBuild(stamped string, info *debug.BuildInfo) string {
	switch {
	case stamped != "":
		return stamped
	case info != nil && info.Main.Version != "" && info.Main.Version != "(devel)":
		return info.Main.Version
	}
	return "devel (built without version information)"
}
