//go:build !purego

#include "go_asm.h"
#include "textflag.h"
#include "neon_arm64.h"

TEXT ·quantiseVector(SB), NOSPLIT, $0-48
	MOVD  dst+0(FP), R0
	MOVD  x_base+8(FP), R1
	MOVD  x_len+16(FP), R2
	FMOVS floor+32(FP), F8
	FMOVS leastPeak+36(FP), F9
	MOVD  shuffles+40(FP), R3
	VDUP  V8.S[0], V8.S4
	MOVD  R1, R4
	MOVD  R2, R5

peak:
	VLD1.P 32(R4), [V0.S4, V1.S4]
	FMAX(8, 0, 0)
	FMAX(8, 1, 1)
	FABS(0, 0)
	FABS(1, 1)
	FMAX(1, 0, 0)
	FMAX(0, 9, 9)
	SUBS   $8, R5
	BGT    peak

	FMAXV(9, 9)
	FMOVS Sparse_top(R0), F1
	FDIVS F9, F1, F2
	FDIVS F1, F9, F3
	VDUP  V2.S[0], V9.S4 // gain
	FMOVS F3, Sparse_step(R0)

	MOVD  Sparse_values(R0), R4
	MOVD  Sparse_rows(R0), R5
	VMOVQ $0x0003000200010000, $0x0007000600050004, V10 // rows
	VMOVQ $0x0008000800080008, $0x0008000800080008, V11

	// Summed over the lanes that are kept, the low byte is their bit mask and the high byte twice their count.
	VMOVQ $0x0208020402020201, $0x0280024002200210, V12

eight:
	VLD1.P 32(R1), [V0.S4, V1.S4]
	FMAX(8, 0, 0)
	FMAX(8, 1, 1)
	FMUL(9, 0, 0)
	FMUL(9, 1, 1)
	FCVTNS(0, 0)
	FCVTNS(1, 1)
	VUZP1  V1.H8, V0.H8, V0.H8
	VCMTST V0.H8, V0.H8, V1.H8
	VAND   V12.B16, V1.B16, V1.B16
	VADDV  V1.H8, V1
	VMOV   V1.H[0], R6
	MOVD   $255, R7
	BIC    R6, R7, R7
	ADD    R7<<4, R3, R7
	VLD1   (R7), [V1.B16]
	VTBL   V1.B16, [V0.B16], V2.B16
	VTBL   V1.B16, [V10.B16], V3.B16
	VST1   [V2.B16], (R4)
	VST1   [V3.B16], (R5)
	VADD   V11.H8, V10.H8, V10.H8
	ADD    R6>>8, R4, R4
	ADD    R6>>8, R5, R5
	SUBS   $8, R2
	BGT    eight

	MOVD Sparse_values(R0), R5
	SUB  R5, R4, R4
	LSR  $1, R4
	MOVD R4, Sparse_count(R0)
	RET

// WEIGH adds sixteen weights, times the value in V8, to the four sums from the register first on.
#define WEIGH(weights, first) \
	SXTL(weights, 4);       \
	SXTL2(weights, 5);      \
	SMLAL(8, 4, first);     \
	SMLAL2(8, 4, first+1);  \
	SMLAL(8, 5, first+2);   \
	SMLAL2(8, 5, first+3)

#define SCALE(sums, scales, base) \
	SCVTF(sums, sums);        \
	FMUL(scales, sums, sums); \
	FMUL(8, sums, sums);      \
	FADD(sums, base, base)

#define FINISH(first) \
	VLD1.P 64(R2), [V0.S4, V1.S4, V2.S4, V3.S4]; \
	VLD1.P 64(R1), [V4.S4, V5.S4, V6.S4, V7.S4]; \
	SCALE(first, 0, 4);                          \
	SCALE(first+1, 1, 5);                        \
	SCALE(first+2, 2, 6);                        \
	SCALE(first+3, 3, 7);                        \
	VST1.P [V4.S4, V5.S4, V6.S4, V7.S4], 64(R0)

#define CLEAR(a, b, c, d) \
	VMOVI $0, a.B16; \
	VMOVI $0, b.B16; \
	VMOVI $0, c.B16; \
	VMOVI $0, d.B16

TEXT ·productVector(SB), NOSPLIT, $0-48
	MOVD dst+0(FP), R0
	MOVD base+8(FP), R1
	MOVD scales+16(FP), R2
	MOVD rows+24(FP), R3
	MOVD ahead+32(FP), R9
	MOVD x+40(FP), R4
	MOVD Sparse_values(R4), R5
	MOVD Sparse_rows(R4), R6
	MOVD Sparse_count(R4), R7
	CLEAR(V16, V17, V18, V19)
	CLEAR(V20, V21, V22, V23)
	CLEAR(V24, V25, V26, V27)
	CLEAR(V28, V29, V30, V31)

row:
	MOVHU.P 2(R6), R8
	ADD     R8<<6, R9, R10
	ADD     R8<<6, R3, R8
	PRFM    (R10), PLDL1KEEP
	VLD1R.P 2(R5), [V8.H8]
	VLD1    (R8), [V0.B16, V1.B16, V2.B16, V3.B16]
	WEIGH(0, 16)
	WEIGH(1, 20)
	WEIGH(2, 24)
	WEIGH(3, 28)
	SUBS    $1, R7
	BGT     row

	FMOVS Sparse_step(R4), F8
	VDUP  V8.S[0], V8.S4
	FINISH(16)
	FINISH(20)
	FINISH(24)
	FINISH(28)
	RET

TEXT ·addVector(SB), NOSPLIT, $0-48
	MOVD dst_base+0(FP), R0
	MOVD dst_len+8(FP), R2
	MOVD x_base+24(FP), R1

eight:
	VLD1   (R0), [V0.S4, V1.S4]
	VLD1.P 32(R1), [V2.S4, V3.S4]
	FADD(2, 0, 0)
	FADD(3, 1, 1)
	VST1.P [V0.S4, V1.S4], 32(R0)
	SUBS   $8, R2
	BGT    eight
	RET
