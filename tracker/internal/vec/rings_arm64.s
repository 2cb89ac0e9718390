//go:build !purego

#include "textflag.h"
#include "neon_arm64.h"

#define RING_BYTES 192
#define HALO_BYTES 32

// TURNED points to at the halo before the ring at R1, once turned as the plan at R4 says.
#define TURNED(to) \
	MOVW (R4), R6; \
	SUB  R6<<2, R1, to

// CELLS leaves four new cells in out. R11, R12 and R13 are the rings below, at and above, R7 the profiles.
#define CELLS(at, out) \
	FMOVQ (HALO_BYTES+at-4)(R12), F0; \
	FMOVQ (HALO_BYTES+at+4)(R12), F1; \
	FMOVQ (HALO_BYTES+at)(R11), F2;   \
	FMOVQ (HALO_BYTES+at)(R13), F3;   \
	FMOVQ (HALO_BYTES+at)(R12), F4;   \
	FMOVQ (at)(R7), F5;               \
	FMOVQ (128+at)(R7), F6;           \
	FADD(1, 0, 0);                    \
	FADD(3, 2, 2);                    \
	FMUL(12, 4, 4);                   \
	FMUL(10, 5, 5);                   \
	FMUL(11, 6, 6);                   \
	FMUL(13, 0, 0);                   \
	FMUL(14, 2, 2);                   \
	FADD(6, 5, 5);                    \
	FADD(15, 0, 0);                   \
	FADD(4, 2, 2);                    \
	FADD(2, 0, 0);                    \
	FMUL(5, 0, out)

TEXT ·diffuseVector(SB), NOSPLIT, $0-128
	MOVD  dst_base+0(FP), R0
	MOVD  dst_len+8(FP), R2
	MOVD  src_base+24(FP), R1
	MOVD  sums_base+48(FP), R3
	MOVD  plans_base+72(FP), R4
	MOVD  profiles_base+96(FP), R5
	MOVD  stencil+120(FP), R6
	VLD4R (R6), [V12.S4, V13.S4, V14.S4, V15.S4]
	TURNED(R12)
	MOVD  R12, R13

ring:
	MOVD  R12, R11
	MOVD  R13, R12
	MOVW  4(R4), R7
	ADD   R7<<7, R5, R7
	ADD   $8, R4, R6
	VLD2R (R6), [V10.S4, V11.S4]
	CMP   $1, R2
	BEQ   cells
	ADD   $RING_BYTES, R1
	ADD   $16, R4
	TURNED(R13)

cells:
	CELLS(0, 16)
	CELLS(16, 17)
	CELLS(32, 18)
	CELLS(48, 19)
	CELLS(64, 20)
	CELLS(80, 21)
	CELLS(96, 22)
	CELLS(112, 23)
	VST1.P  [V22.S4, V23.S4], 32(R0)
	VST1.P  [V16.S4, V17.S4, V18.S4, V19.S4], 64(R0)
	VST1.P  [V20.S4, V21.S4, V22.S4, V23.S4], 64(R0)
	VST1.P  [V16.S4, V17.S4], 32(R0)
	FADD(18, 16, 16)
	FADD(19, 17, 17)
	FADD(22, 20, 20)
	FADD(23, 21, 21)
	FADD(20, 16, 16)
	FADD(21, 17, 17)
	FADD(17, 16, 16)
	FADDP(16, 16, 16)
	FADDP(16, 16, 16)
	FMOVS.P F16, 4(R3)
	SUBS    $1, R2
	BGT     ring
	RET

TEXT ·growVector(SB), NOSPLIT, $0-56
	MOVD  dst_base+0(FP), R0
	MOVD  dst_len+8(FP), R2
	MOVD  x_base+24(FP), R1
	FMOVS gain+48(FP), F7
	FMOVS one+52(FP), F8
	VDUP  V7.S[0], V7.S4
	VDUP  V8.S[0], V8.S4

four:
	VLD1.P 16(R1), [V0.S4]
	FMUL(7, 0, 0)
	FMUL(0, 0, 1)
	FADD(8, 1, 1)
	FSQRT(1, 1)
	FABS(0, 2)
	FADD(2, 1, 1)
	FDIV(1, 8, 2)
	FCMLTZ(0, 0)
	VBSL   V1.B16, V2.B16, V0.B16
	VST1.P [V0.S4], 16(R0)
	SUBS   $4, R2
	BGT    four
	RET
