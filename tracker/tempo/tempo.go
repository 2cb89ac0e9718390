// Package tempo finds the tempo of a whole recording.
package tempo
