//go:build !purego

package vec

import "golang.org/x/sys/cpu"

// Every arm64 processor has NEON, but GODEBUG=cpu.asimd=off hides it, for comparisons.
var useVector = cpu.ARM64.HasASIMD

func arrange(column byte) (place, flip byte) { return column, 0 }
