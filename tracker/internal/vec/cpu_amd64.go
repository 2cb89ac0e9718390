//go:build !purego

package vec

import "golang.org/x/sys/cpu"

var useVector = cpu.X86.HasAVX2 && cpu.X86.HasPOPCNT

// arrange says where productVector wants a column, and which bits of its weights to flip. The place undoes that
// routine's shuffles, and the low byte of each 16-bit word is stored plus 128.
func arrange(column byte) (place, flip byte) {
	return column&32 | column&4<<2 | column&16>>1 | column&3<<1 | column&8>>3, ^column & 8 << 4
}
