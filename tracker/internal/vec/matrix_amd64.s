//go:build !purego

#include "go_asm.h"
#include "textflag.h"

DATA firstRows<>+0(SB)/8, $0x0003000200010000
DATA firstRows<>+8(SB)/8, $0x0007000600050004
GLOBL firstRows<>(SB), RODATA|NOPTR, $16

// FOLD leaves in the low lane of x what op makes of all the lanes of y, which is the same register.
#define FOLD(op, y, x) \
	VEXTRACTI128 $1, y, X0    \
	op           X0, x, x     \
	VPSHUFD      $0x4e, x, X0 \
	op           X0, x, x     \
	VPSHUFD      $0xb1, x, X0 \
	op           X0, x, x

TEXT ·quantiseVector(SB), NOSPLIT, $0-48
	MOVQ         dst+0(FP), DI
	MOVQ         x_base+8(FP), SI
	MOVQ         x_len+16(FP), CX
	VBROADCASTSS floor+32(FP), Y8
	VBROADCASTSS leastPeak+36(FP), Y9
	MOVQ         shuffles+40(FP), R10
	VPCMPEQD     Y7, Y7, Y7
	VPSRLD       $1, Y7, Y6 // all bits but the sign
	XORQ         AX, AX

peak:
	VMAXPS (SI)(AX*4), Y8, Y0
	VANDPS Y6, Y0, Y0
	VMAXPS Y0, Y9, Y9
	ADDQ   $8, AX
	CMPQ   AX, CX
	JLT    peak

	FOLD(VMAXPS, Y9, X9)
	VMOVSS       Sparse_top(DI), X1
	VDIVSS       X9, X1, X2
	VDIVSS       X1, X9, X3
	VBROADCASTSS X2, Y9 // gain
	VMOVSS       X3, Sparse_step(DI)

	MOVQ    Sparse_values(DI), R8
	MOVQ    Sparse_rows(DI), R9
	VMOVDQU firstRows<>(SB), X10
	VPSLLW  $3, X7, X7 // −8 in each word
	VPXOR   Y11, Y11, Y11
	VPXOR   X12, X12, X12
	XORQ    AX, AX
	XORQ    DX, DX     // values kept

eight:
	VMAXPS       (SI)(AX*4), Y8, Y0
	VMULPS       Y9, Y0, Y0
	VCVTPS2DQ    Y0, Y0
	VPADDD       Y0, Y11, Y11
	VEXTRACTI128 $1, Y0, X1
	VPACKSSDW    X1, X0, X0
	VPCMPEQW     X12, X0, X1
	VPACKSSWB    X12, X1, X1
	VPMOVMSKB    X1, BX
	SHLL         $4, BX
	VMOVDQU      (R10)(BX*1), X1
	VPSHUFB      X1, X0, X0
	VPSHUFB      X1, X10, X1
	VMOVDQU      X0, (R8)(DX*2)
	VMOVDQU      X1, (R9)(DX*2)
	VPSUBW       X7, X10, X10
	POPCNTL      BX, BX
	ADDQ         $8, DX
	SUBQ         BX, DX
	ADDQ         $8, AX
	CMPQ         AX, CX
	JLT          eight

	FOLD(VPADDD, Y11, X11)
	VMOVD X11, Sparse_sum(DI)
	MOVQ  DX, Sparse_count(DI)
	VZEROUPPER
	RET

// A 16-bit word holds two weights, as 256·high + low + 128. WEIGH adds the products of the words in Y9,
// which are of two rows by turns, to words, and those of their high weights to highs.
#define WEIGH(words, highs) \
	VPSRAW   $8, Y9, Y10      \
	VPMADDWD Y8, Y9, Y9       \
	VPMADDWD Y8, Y10, Y10     \
	VPADDD   Y9, words, words \
	VPADDD   Y10, highs, highs

#define HALF(at, a, b, c, d) \
	VMOVDQU    at(R8)(AX*1), Y11 \
	VMOVDQU    at(R8)(BX*1), Y12 \
	VPUNPCKLWD Y12, Y11, Y9      \
	WEIGH(a, b)                  \
	VPUNPCKHWD Y12, Y11, Y9      \
	WEIGH(c, d)

#define STORE(at, sums) \
	VCVTDQ2PS sums, sums          \
	VMULPS    (at)(R13), sums, sums \
	VMULPS    Y8, sums, sums      \
	VADDPS    (at)(SI), sums, sums \
	VMOVUPS   sums, (at)(DI)

// The sums of the words overflow, but what is left without the high weights is still exact.
#define FINISH(at, words, highs) \
	VPSLLD $8, highs, Y10    \
	VPSUBD Y10, words, words \
	STORE(at, words)         \
	STORE(at+32, highs)

#define FETCH(stripe) \
	PREFETCHT0 (stripe)    \
	PREFETCHT0 64(stripe)  \
	PREFETCHT0 128(stripe) \
	PREFETCHT0 192(stripe)

TEXT ·productVector(SB), NOSPLIT, $0-48
	MOVQ         dst+0(FP), DI
	MOVQ         base+8(FP), SI
	MOVQ         scales+16(FP), R13
	MOVQ         rows+24(FP), R8
	MOVQ         ahead+32(FP), R12
	MOVQ         x+40(FP), R11
	MOVQ         Sparse_values(R11), R9
	MOVQ         Sparse_rows(R11), R10
	MOVQ         Sparse_count(R11), CX
	FETCH(SI)
	FETCH(R13)
	VPBROADCASTD Sparse_sum(R11), Y0
	VPXOR        Y1, Y1, Y1
	VPSLLD       $7, Y0, Y0
	VPSUBD       Y0, Y1, Y0 // cancels the 128
	VMOVDQA      Y0, Y2
	VMOVDQA      Y0, Y4
	VMOVDQA      Y0, Y6
	VPXOR        Y3, Y3, Y3
	VPXOR        Y5, Y5, Y5
	VPXOR        Y7, Y7, Y7
	XORQ         DX, DX

pair:
	MOVWLZX      (R10)(DX*2), AX
	MOVWLZX      2(R10)(DX*2), BX
	SHLL         $6, AX
	SHLL         $6, BX
	VPBROADCASTD (R9)(DX*2), Y8
	HALF(0, Y0, Y1, Y2, Y3)
	HALF(32, Y4, Y5, Y6, Y7)
	PREFETCHT0   (R12)(AX*1)
	PREFETCHT0   (R12)(BX*1)
	ADDQ         $2, DX
	CMPQ         DX, CX
	JLT          pair

	VBROADCASTSS Sparse_step(R11), Y8
	FINISH(0, Y0, Y1)
	FINISH(64, Y2, Y3)
	FINISH(128, Y4, Y5)
	FINISH(192, Y6, Y7)
	VZEROUPPER
	RET

TEXT ·addVector(SB), NOSPLIT, $0-48
	MOVQ dst_base+0(FP), DI
	MOVQ dst_len+8(FP), CX
	MOVQ x_base+24(FP), SI
	XORQ AX, AX

eight:
	VMOVUPS (DI)(AX*4), Y0
	VADDPS  (SI)(AX*4), Y0, Y0
	VMOVUPS Y0, (DI)(AX*4)
	ADDQ    $8, AX
	CMPQ    AX, CX
	JLT     eight
	VZEROUPPER
	RET
