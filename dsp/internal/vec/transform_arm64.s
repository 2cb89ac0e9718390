//go:build !purego

#include "go_asm.h"
#include "textflag.h"
#include "neon_arm64.h"

#define PLANES(from, re, im) \
	MOVD planes_re(from), re; \
	MOVD planes_im(from), im

// MULTIPLY leaves in re and im the product of V12 + V13·i and V14 + V15·i.
#define MULTIPLY(re, im) \
	FMUL(14, 12, re); \
	FMUL(15, 12, im); \
	FMUL(15, 13, 15); \
	FMUL(14, 13, 14); \
	FSUB(15, re, re); \
	FADD(14, im, im)

#define TWIDDLE(at, re, im) \
	FMOVQ (at)(R9), F14;    \
	FMOVQ (at+32)(R9), F15; \
	MULTIPLY(re, im)

// BUTTERFLIES takes four complex vectors, V0 + V1·i and so on to V6 + V7·i, and twiddles at R9. It leaves
// the real parts in V16 to V19, and the imaginary ones in V20 to V23.
#define BUTTERFLIES \
	FSUB(4, 0, 8);       \
	FSUB(5, 1, 9);       \
	FSUB(6, 2, 10);      \
	FSUB(7, 3, 11);      \
	FADD(4, 0, 0);       \
	FADD(5, 1, 1);       \
	FADD(6, 2, 2);       \
	FADD(7, 3, 3);       \
	FADD(11, 8, 12);     \
	FSUB(10, 9, 13);     \
	FADD(2, 0, 16);      \
	FADD(3, 1, 20);      \
	TWIDDLE(0, 17, 21);  \
	FSUB(2, 0, 12);      \
	FSUB(3, 1, 13);      \
	TWIDDLE(64, 18, 22); \
	FSUB(11, 8, 12);     \
	FADD(10, 9, 13);     \
	TWIDDLE(128, 19, 23)

// PACK windows eight samples, and parts the even from the odd.
#define PACK(samples, window, re, im) \
	VLD2.P 32(samples), [V8.S4, V9.S4];  \
	VLD2.P 32(window), [V10.S4, V11.S4]; \
	FMUL(10, 8, re);                     \
	FMUL(11, 9, im)

#define QUARTERS(a, b, c, d) \
	ADD R2, a, b; \
	ADD R2, b, c; \
	ADD R2, c, d

// Four butterflies take half of each vector of a twiddle set. R9 steps by 16 and 176 bytes in turn.
TEXT ·firstPassVector(SB), NOSPLIT, $0-64
	MOVD dst+0(FP), R3
	PLANES(R3, R0, R1)
	MOVD samples_base+8(FP), R4
	MOVD samples_len+16(FP), R2 // also the bytes in a quarter
	MOVD window_base+32(FP), R10
	MOVD p+56(FP), R3
	MOVD pass_twiddles(R3), R9
	QUARTERS(R4, R5, R6, R7)
	QUARTERS(R10, R11, R12, R13)
	MOVD $16, R8
	MOVD $192, R3

four:
	PACK(R4, R10, 0, 1)
	PACK(R5, R11, 2, 3)
	PACK(R6, R12, 4, 5)
	PACK(R7, R13, 6, 7)
	BUTTERFLIES
	VST4.P [V16.S4, V17.S4, V18.S4, V19.S4], 64(R0)
	VST4.P [V20.S4, V21.S4, V22.S4, V23.S4], 64(R1)
	ADD    R8, R9
	SUB    R8, R3, R8
	SUBS   $32, R2
	BGT    four
	RET

#define STORE(to, a, b, c, d) \
	ADD    R17, to, R16;      \
	VST1.P [a.S4], (R16)(R8); \
	VST1.P [b.S4], (R16)(R8); \
	VST1.P [c.S4], (R16)(R8); \
	VST1   [d.S4], (R16)

TEXT ·passVector(SB), NOSPLIT, $0-24
	MOVD dst+0(FP), R3
	PLANES(R3, R0, R1)
	MOVD src+8(FP), R3
	PLANES(R3, R4, R10)
	MOVD (planes_re+8)(R3), R2 // the length, which is also the bytes in a quarter
	MOVD p+16(FP), R3
	MOVD pass_twiddles(R3), R14
	MOVD pass_shift(R3), R15
	MOVD pass_run(R3), R8
	QUARTERS(R4, R5, R6, R7)
	QUARTERS(R10, R11, R12, R13)
	ADD  $2, R15               // all counts are in bytes from here on
	LSL  $2, R8
	NEG  R8, R19
	MOVD $192, R20
	MOVD ZR, R3

four:
	LSR    R15, R3, R9
	MADD   R20, R14, R9, R9
	AND    $16, R3, R16
	ADD    R16, R9
	AND    R19, R3, R17
	ADD    R17<<1, R17, R17
	ADD    R3, R17
	VLD1.P 16(R4), [V0.S4]
	VLD1.P 16(R10), [V1.S4]
	VLD1.P 16(R5), [V2.S4]
	VLD1.P 16(R11), [V3.S4]
	VLD1.P 16(R6), [V4.S4]
	VLD1.P 16(R12), [V5.S4]
	VLD1.P 16(R7), [V6.S4]
	VLD1.P 16(R13), [V7.S4]
	BUTTERFLIES
	STORE(R0, V16, V17, V18, V19)
	STORE(R1, V20, V21, V22, V23)
	ADD    $16, R3
	CMP    R2, R3
	BLT    four
	RET

TEXT ·lastPassVector(SB), NOSPLIT, $0-24
	MOVD x_base+0(FP), R0
	MOVD x_len+8(FP), R2
	ADD  R2<<1, R0, R1

eight:
	VLD1   (R0), [V0.S4, V1.S4]
	VLD1   (R1), [V2.S4, V3.S4]
	FADD(2, 0, 4)
	FADD(3, 1, 5)
	FSUB(2, 0, 6)
	FSUB(3, 1, 7)
	VST1.P [V4.S4, V5.S4], 32(R0)
	VST1.P [V6.S4, V7.S4], 32(R1)
	SUBS   $16, R2
	BGT    eight
	RET

#define REVERSE(v) \
	VREV64 v.S4, v.S4; \
	VEXT   $8, v.B16, v.B16, v.B16

#define MAGNITUDE(op, out) \
	op(4, 0, out);       \
	op(5, 1, 6);         \
	FMUL(out, out, out); \
	FMUL(6, 6, 6);       \
	FADD(6, out, out);   \
	FSQRT(out, out)

TEXT ·unpackVector(SB), NOSPLIT, $0-40
	MOVD dst_base+0(FP), R0
	MOVD dst_len+8(FP), R2
	MOVD z+24(FP), R3
	PLANES(R3, R4, R5)
	MOVD twiddles+32(FP), R3
	PLANES(R3, R8, R9)
	ADD  R2<<2, R0, R1 // these three run backwards from the end
	ADD  R2<<2, R4, R6
	ADD  R2<<2, R5, R7
	ADD  $4, R0
	ADD  $4, R4
	ADD  $4, R5

four:
	VLD1.P  16(R4), [V0.S4]
	VLD1.P  16(R5), [V1.S4]
	FMOVQ.W -16(R6), F2
	FMOVQ.W -16(R7), F3
	VLD1.P  16(R8), [V14.S4]
	VLD1.P  16(R9), [V15.S4]
	REVERSE(V2)
	REVERSE(V3)
	FADD(3, 1, 12) // odd
	FSUB(0, 2, 13)
	FADD(2, 0, 0)  // even
	FSUB(3, 1, 1)
	MULTIPLY(4, 5)
	MAGNITUDE(FADD, 2)
	MAGNITUDE(FSUB, 3)
	REVERSE(V3)
	VST1.P  [V2.S4], 16(R0)
	FMOVQ.W F3, -16(R1)
	SUBS    $8, R2
	BGT     four
	RET
