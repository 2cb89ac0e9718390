//go:build !purego

#include "go_asm.h"
#include "textflag.h"
#include "neon_arm64.h"

TEXT ·mixPairsVector(SB), NOSPLIT, $0-56
	MOVD  dst_base+0(FP), R0
	MOVD  dst_len+8(FP), R2
	MOVD  pairs_base+24(FP), R1
	FMOVS first+48(FP), F6
	FMOVS second+52(FP), F7
	VMOV  V7.S[0], V6.S[1]
	VDUP  V6.D[0], V6.D2

eight:
	VLD1.P 64(R1), [V0.S4, V1.S4, V2.S4, V3.S4]
	FMUL(6, 0, 0)
	FMUL(6, 1, 1)
	FMUL(6, 2, 2)
	FMUL(6, 3, 3)
	FADDP(1, 0, 0)
	FADDP(3, 2, 1)
	VST1.P [V0.S4, V1.S4], 32(R0)
	SUBS   $8, R2
	BGT    eight
	RET

TEXT ·peakVector(SB), NOSPLIT, $0-28
	MOVD  x_base+0(FP), R1
	MOVD  x_len+8(FP), R2
	VMOVI $0, V2.B16

eight:
	VLD1.P 32(R1), [V0.S4, V1.S4]
	FABS(0, 0)
	FABS(1, 1)
	VUMAX  V1.S4, V0.S4, V0.S4
	VUMAX  V0.S4, V2.S4, V2.S4
	SUBS   $8, R2
	BGT    eight

	UMAXV(2, 2)
	FMOVS F2, ret+24(FP)
	RET

// Four dot products are kept in V0 to V7, each in two registers. MULTIPLY starts one from eight values
// at x, times V16 and V17, and ACCUMULATE goes on with it.
#define MULTIPLY(x, sum) \
	VLD1.P 32(x), [V18.S4, V19.S4]; \
	FMUL(16, 18, sum);              \
	FMUL(17, 19, sum+1)

#define ACCUMULATE(x, sum) \
	MULTIPLY(x, 20);    \
	FADD(20, sum, sum); \
	FADD(21, sum+1, sum+1)

// STORE writes the four at R0. Their lanes are added in pairs, then those in pairs, then the halves.
#define STORE \
	FADDP(1, 0, 0); \
	FADDP(3, 2, 2); \
	FADDP(5, 4, 4); \
	FADDP(7, 6, 6); \
	FADDP(2, 0, 0); \
	FADDP(6, 4, 4); \
	FADDP(4, 0, 0); \
	VST1.P [V0.S4], 16(R0)

#define WEIGHTS(from) VLD1.P 32(from), [V16.S4, V17.S4]

#define TAP(op) \
	WEIGHTS(R6); \
	op(R10, 0);  \
	op(R11, 2);  \
	op(R12, 4);  \
	op(R13, 6)

TEXT ·filterVector(SB), NOSPLIT, $0-80
	MOVD dst_base+0(FP), R0
	MOVD dst_len+8(FP), R2
	MOVD x_base+24(FP), R1
	MOVD taps_base+48(FP), R3
	MOVD taps_len+56(FP), R4
	MOVD stride+72(FP), R5
	LSL  $2, R5

outputs:
	MOVD R1, R10
	ADD  R5, R10, R11
	ADD  R5, R11, R12
	ADD  R5, R12, R13
	ADD  R5, R13, R1
	MOVD R3, R6
	TAP(MULTIPLY)
	SUBS $8, R4, R7
	BEQ  sums

taps:
	TAP(ACCUMULATE)
	SUBS $8, R7
	BGT  taps

sums:
	STORE
	SUBS $4, R2
	BGT  outputs
	RET

#define WEIGH(op) \
	WEIGHTS(R3); \
	op(R10, 0);  \
	WEIGHTS(R5); \
	op(R11, 2);  \
	WEIGHTS(R6); \
	op(R12, 4);  \
	WEIGHTS(R8); \
	op(R13, 6)

TEXT ·spanDotsVector(SB), NOSPLIT, $0-96
	MOVD dst_base+0(FP), R0
	MOVD dst_len+8(FP), R2
	MOVD x_base+24(FP), R1
	MOVD weights_base+48(FP), R3
	MOVD groups_base+72(FP), R4

group:
	LDPW (R4), (R10, R11)
	LDPW 8(R4), (R12, R13)
	MOVW Spans_Vectors(R4), R7
	ADD  R10<<2, R1, R10
	ADD  R11<<2, R1, R11
	ADD  R12<<2, R1, R12
	ADD  R13<<2, R1, R13
	ADD  R7<<5, R3, R5
	ADD  R7<<5, R5, R6
	ADD  R7<<5, R6, R8
	WEIGH(MULTIPLY)
	SUBS $1, R7
	BEQ  sums

vector:
	WEIGH(ACCUMULATE)
	SUBS $1, R7
	BGT  vector

sums:
	STORE
	MOVD R8, R3
	ADD  $Spans__size, R4
	SUBS $4, R2
	BGT  group
	RET

TEXT ·log1pVector(SB), NOSPLIT, $0-64
	MOVD    dst_base+0(FP), R0
	MOVD    dst_len+8(FP), R2
	MOVD    x_base+24(FP), R1
	FMOVS   gain+48(FP), F7
	MOVD    series+56(FP), R3
	VDUP    V7.S[0], V7.S4
	VLD2R.P 8(R3), [V8.S4, V9.S4]
	VLD4R   (R3), [V10.S4, V11.S4, V12.S4, V13.S4]

four:
	VLD1.P 16(R1), [V0.S4]
	FMUL(7, 0, 0)
	FADD(8, 0, 0)
	VSUB   V8.S4, V0.S4, V1.S4
	VUSHR  $23, V1.S4, V1.S4   // exponent
	VSHL   $23, V1.S4, V2.S4
	VSUB   V2.S4, V0.S4, V0.S4 // mantissa
	SCVTF(1, 1)
	FADD(8, 0, 2)
	FSUB(8, 0, 0)
	FDIV(2, 0, 0)              // u
	FMUL(0, 0, 2)
	FMUL(13, 2, 3)
	FADD(12, 3, 3)
	FMUL(2, 3, 3)
	FADD(11, 3, 3)
	FMUL(2, 3, 3)
	FADD(10, 3, 3)
	FMUL(3, 0, 0)
	FMUL(9, 1, 1)
	FADD(1, 0, 0)
	VST1.P [V0.S4], 16(R0)
	SUBS   $4, R2
	BGT    four
	RET

TEXT ·riseVector(SB), NOSPLIT, $0-76
	MOVD  dst_base+0(FP), R0
	MOVD  dst_len+8(FP), R2
	MOVD  now_base+24(FP), R1
	MOVD  before_base+48(FP), R3
	VMOVI $0, V4.B16
	VMOVI $0, V5.B16
	VMOVI $0, V6.B16

eight:
	VLD1.P 32(R1), [V0.S4, V1.S4]
	VLD1.P 32(R3), [V2.S4, V3.S4]
	FSUB(2, 0, 0)
	FSUB(3, 1, 1)
	FMAX(6, 0, 0)
	FMAX(6, 1, 1)
	VST1.P [V0.S4, V1.S4], 32(R0)
	FADD(0, 4, 4)
	FADD(1, 5, 5)
	SUBS   $8, R2
	BGT    eight

	FADDP(5, 4, 4)
	FADDP(4, 4, 4)
	FADDP(4, 4, 4)
	FMOVS F4, ret+72(FP)
	RET
