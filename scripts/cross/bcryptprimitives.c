// Go programs take their random numbers from this library, which Windows 10 has and Wine 8 lacks.
// check-windows puts this replacement into its own Wine prefix. It is not part of the package.

#include <windows.h>

#include <ntsecapi.h>

__declspec(dllexport) BOOL WINAPI ProcessPrng(PBYTE data, SIZE_T size) { return RtlGenRandom(data, (ULONG)size); }
