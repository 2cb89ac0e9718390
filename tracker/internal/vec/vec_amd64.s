//go:build !purego

#include "textflag.h"

#define WEIGH(at, sum) \
	VCVTPH2PS   at(AX), Y9 \
	VFMADD231PS Y9, Y8, sum

TEXT ·addProductAVX2(SB), NOSPLIT, $0-56
	MOVQ    dst+0(FP), DI
	MOVQ    x_base+8(FP), SI
	MOVQ    x_len+16(FP), CX
	MOVQ    halves_base+32(FP), R8
	MOVQ    rowBytes+48(FP), R9
	TESTQ   CX, CX
	JZ      done
	VMOVUPS (DI), Y0
	VMOVUPS 32(DI), Y1
	VMOVUPS 64(DI), Y2
	VMOVUPS 96(DI), Y3
	VMOVUPS 128(DI), Y4
	VMOVUPS 160(DI), Y5
	VMOVUPS 192(DI), Y6
	VMOVUPS 224(DI), Y7

entry:
	MOVL         (SI), AX
	IMULQ        R9, AX
	ADDQ         R8, AX
	VBROADCASTSS 4(SI), Y8
	WEIGH(0, Y0)
	WEIGH(16, Y1)
	WEIGH(32, Y2)
	WEIGH(48, Y3)
	WEIGH(64, Y4)
	WEIGH(80, Y5)
	WEIGH(96, Y6)
	WEIGH(112, Y7)
	ADDQ         $8, SI
	DECQ         CX
	JNZ          entry

	VMOVUPS Y0, (DI)
	VMOVUPS Y1, 32(DI)
	VMOVUPS Y2, 64(DI)
	VMOVUPS Y3, 96(DI)
	VMOVUPS Y4, 128(DI)
	VMOVUPS Y5, 160(DI)
	VMOVUPS Y6, 192(DI)
	VMOVUPS Y7, 224(DI)
	VZEROUPPER

done:
	RET

#define RING_BYTES 192
#define HALO_BYTES 32

// TURNED points to at the first cell of the ring at SI, once turned as the plan at R9 says.
#define TURNED(to) \
	MOVL (R9), AX \
	NEGQ AX       \
	LEAQ HALO_BYTES(SI)(AX*4), to

// CELLS leaves eight new cells in out. R11, R12 and R13 are the rings below, at and above.
#define CELLS(at, out) \
	VMOVUPS     (at-4)(R12), Y4     \
	VADDPS      (at+4)(R12), Y4, Y4 \
	VMOVUPS     at(R11), Y5         \
	VADDPS      at(R13), Y5, Y5     \
	VFMADD213PS Y15, Y13, Y4        \
	VFMADD231PS Y5, Y14, Y4         \
	VFMADD231PS at(R12), Y12, Y4    \
	VMULPS      at(BX), Y10, Y5     \
	VFMADD231PS (at+128)(BX), Y11, Y5 \
	VMULPS      Y4, Y5, out         \
	VMOVUPS     out, (at+HALO_BYTES)(DI)

TEXT ·diffuseAVX2(SB), NOSPLIT, $0-128
	MOVQ         dst_base+0(FP), DI
	MOVQ         dst_len+8(FP), CX
	MOVQ         src_base+24(FP), SI
	MOVQ         sums_base+48(FP), R8
	MOVQ         plans_base+72(FP), R9
	MOVQ         profiles_base+96(FP), R10
	MOVQ         stencil+120(FP), AX
	VBROADCASTSS (AX), Y12
	VBROADCASTSS 4(AX), Y13
	VBROADCASTSS 8(AX), Y14
	VBROADCASTSS 12(AX), Y15
	TURNED(R12)
	MOVQ         R12, R13

ring:
	MOVQ         R12, R11
	MOVQ         R13, R12
	MOVL         4(R9), BX
	SHLQ         $7, BX
	ADDQ         R10, BX
	VBROADCASTSS 8(R9), Y10
	VBROADCASTSS 12(R9), Y11
	CMPQ         CX, $1
	JEQ          cells
	ADDQ         $RING_BYTES, SI
	ADDQ         $16, R9
	TURNED(R13)

cells:
	CELLS(0, Y0)
	CELLS(32, Y1)
	CELLS(64, Y2)
	CELLS(96, Y3)
	VMOVUPS      Y3, (DI)
	VMOVUPS      Y0, (RING_BYTES-HALO_BYTES)(DI)
	VADDPS       Y1, Y0, Y0
	VADDPS       Y3, Y2, Y2
	VADDPS       Y2, Y0, Y0
	VEXTRACTF128 $1, Y0, X1
	VADDPS       X1, X0, X0
	VMOVHLPS     X0, X0, X1
	VADDPS       X1, X0, X0
	VMOVSHDUP    X0, X1
	VADDSS       X1, X0, X0
	VMOVSS       X0, (R8)
	ADDQ         $4, R8
	ADDQ         $RING_BYTES, DI
	DECQ         CX
	JNZ          ring
	VZEROUPPER
	RET

TEXT ·growAVX2(SB), NOSPLIT, $0-56
	MOVQ         dst_base+0(FP), DI
	MOVQ         dst_len+8(FP), CX
	MOVQ         x_base+24(FP), SI
	VBROADCASTSS gain+48(FP), Y7
	VBROADCASTSS one+52(FP), Y8
	XORQ         AX, AX

vector:
	VMULPS      (SI)(AX*4), Y7, Y0
	VMOVAPS     Y8, Y1
	VFMADD231PS Y0, Y0, Y1
	VSQRTPS     Y1, Y1
	VPSLLD      $1, Y0, Y2
	VPSRLD      $1, Y2, Y2     // |y|
	VADDPS      Y2, Y1, Y1
	VDIVPS      Y1, Y8, Y2
	VBLENDVPS   Y0, Y2, Y1, Y0
	VMOVUPS     Y0, (DI)(AX*4)
	ADDQ        $8, AX
	CMPQ        AX, CX
	JLT         vector
	VZEROUPPER
	RET
