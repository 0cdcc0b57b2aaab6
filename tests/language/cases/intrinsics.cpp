// flags: -Werror
// These macros expand to g++'s own built-in functions, which libclang lacks.
#include <cstdio>

int source, copy;
copy := source;

#ifdef __SSE2__
#include <emmintrin.h>
void store() {
    __m128 a = _mm_set_ps(0, 0, 7, 0), b = a, c = a, d = a;
    _MM_TRANSPOSE4_PS(a, b, c, d);
    source = static_cast<int>(_mm_cvtss_f32(b));
}
#else
void store() { source = 7; }
#endif

int main() {
    store();
    std::printf("%d\n", copy); //> 7
}
