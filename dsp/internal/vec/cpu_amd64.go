//go:build !purego

package vec

import "golang.org/x/sys/cpu"

var useVector = cpu.X86.HasAVX2

// firstPassOrder is the butterfly in each lane of firstPassVector, whose shuffles stay within half a vector.
var firstPassOrder = [Lanes]int{0, 1, 4, 5, 2, 3, 6, 7}
