//go:build !purego

#include "textflag.h"

#define RING_BYTES 192
#define HALO_BYTES 32

// TURNED points to at the first cell of the ring at SI, once turned as the plan at R9 says.
#define TURNED(to) \
	MOVL (R9), AX \
	NEGQ AX       \
	LEAQ HALO_BYTES(SI)(AX*4), to

// CELLS leaves eight new cells in out. R11, R12 and R13 are the rings below, at and above.
#define CELLS(at, out) \
	VMOVUPS (at-4)(R12), Y4       \
	VADDPS  (at+4)(R12), Y4, Y4   \
	VMOVUPS at(R11), Y5           \
	VADDPS  at(R13), Y5, Y5       \
	VMULPS  Y13, Y4, Y4           \
	VMULPS  Y14, Y5, Y5           \
	VMULPS  at(R12), Y12, Y6      \
	VADDPS  Y15, Y4, Y4           \
	VADDPS  Y6, Y5, Y5            \
	VADDPS  Y5, Y4, Y4            \
	VMULPS  at(BX), Y10, Y5       \
	VMULPS  (at+128)(BX), Y11, Y6 \
	VADDPS  Y6, Y5, Y5            \
	VMULPS  Y4, Y5, out           \
	VMOVUPS out, (at+HALO_BYTES)(DI)

TEXT ·diffuseVector(SB), NOSPLIT, $0-128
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
	VMOVSHDUP    X0, X1
	VADDPS       X1, X0, X0
	VMOVHLPS     X0, X0, X1
	VADDSS       X1, X0, X0
	VMOVSS       X0, (R8)
	ADDQ         $4, R8
	ADDQ         $RING_BYTES, DI
	DECQ         CX
	JNZ          ring
	VZEROUPPER
	RET

TEXT ·growVector(SB), NOSPLIT, $0-56
	MOVQ         dst_base+0(FP), DI
	MOVQ         dst_len+8(FP), CX
	MOVQ         x_base+24(FP), SI
	VBROADCASTSS gain+48(FP), Y7
	VBROADCASTSS one+52(FP), Y8
	XORQ         AX, AX

vector:
	VMULPS      (SI)(AX*4), Y7, Y0
	VMULPS      Y0, Y0, Y1
	VADDPS      Y8, Y1, Y1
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
