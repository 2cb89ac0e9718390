//go:build !purego

package vec

// Every arm64 processor has NEON.
var useVector = true

func arrange(column int, weight int8) (place int, stored byte) { return column, byte(weight) }
