// Package stream holds what crosses the program's edge. This package has the types that the two
// sides share: a Source of audio, and the Snapshot that sinks are given. The sources and sinks
// themselves are the packages beneath it.
package stream
