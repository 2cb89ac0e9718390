//go:build !purego

package vec

// Every arm64 processor has NEON.
var useVector = true

var firstPassOrder = inOrder
