// The GNU extensions that both back ends accept.
// flags: -std=gnu++17
#include "bystanders.h"
#include <algorithm>
#include <alloca.h>
#include <cstdarg>
#include <cstdlib>
#include <cstring>

#define LARGER(a, b)                                                                                                   \
    ({                                                                                                                 \
        __typeof__(a) first = (a), second = (b);                                                                       \
        first > second ? first : second;                                                                               \
    })
#define TRY(result)                                                                                                    \
    ({                                                                                                                 \
        int status = (result);                                                                                         \
        if (status < 0) return status;                                                                                 \
        status;                                                                                                        \
    })

int total;
struct Packet {
    int length;
    char bytes[];
};
struct Point {
    int x, y;
};
void release(int* handle) { total += *handle; }
int accumulate(int result) {
    total += TRY(result);
    return 1;
}
template <class T> T fill_matrix(int rows) {
    T matrix[rows][rows + 1];
    std::memset(matrix, 0, sizeof matrix);
    for (int i = 0; i < rows; ++i) matrix[i][i + 1] += i;
    return matrix[rows - 1][rows];
}
int interpret(const char* code) {
    static void* const labels[] = {&&add, &&twice, &&stop};
    total = 0;
    goto* labels[*code++ - '0'];
add:
    total += 1;
    goto* labels[*code++ - '0'];
twice:
    total *= 2;
    goto* labels[*code++ - '0'];
stop:
    return total;
}
__attribute__((format(printf, 2, 3))) void format(char* out, const char* pattern, ...) {
    va_list list, copy;
    va_start(list, pattern);
    va_copy(copy, list);
    std::vsnprintf(out, 16, pattern, copy);
    va_end(copy);
    va_end(list);
}
void add_rows(int* __restrict out, const int* __restrict in) {
    for (int i = 0; i < 2; ++i) out[i] += in[i];
}
__attribute__((always_inline)) inline void inlined(int& n) { n += 5; }
int early;
__attribute__((constructor)) void before_main() { early = 6; }
__thread int per_thread;

int main(int count, char**) {
    int a = 1, b = 5, sized[count + 2];
    total = LARGER(a++, b--);
    show("statement expression", total, a, b);                  //> statement expression: 5 2 4
    show("return out of an assignment", accumulate(-3), total); //> return out of an assignment: -3 5
    for (int i = 0; i < 5; ++i)
        total += ({
            if (i == 1) continue;
            if (i == 3) break;
            i;
        });
    show("break out of an assignment", total); //> break out of an assignment: 7
    for (int& element : sized) element = a--;
    std::sort(sized, sized + count + 2);
    show("variable-length array", sized[0], sizeof sized); //> variable-length array: 0 12
    [&] { sized[1] = 9; }();
    show("captured variable-length array", sized[1]); //> captured variable-length array: 9
    show("variable-length matrix in a template", fill_matrix<long>(count + 2));
    //> variable-length matrix in a template: 2
    char* scratch;
    scratch = static_cast<char*>(std::memset(alloca(8), 0, 8));
    std::strcpy(scratch, "stack");
    show("alloca as an argument", scratch);    //> alloca as an argument: stack
    show("computed goto", interpret("00112")); //> computed goto: 8
    switch (total += 1) {
    case 0 ... 5:
        a = 1;
        break;
    case 6 ... 9:
        a = 2;
    }
    show("case ranges", a); //> case ranges: 2
    {
        __attribute__((cleanup(release))) int handle = 1;
        handle += 10;
    }
    show("cleanup attribute", total); //> cleanup attribute: 20
    Packet* packet = static_cast<Packet*>(std::calloc(1, sizeof(Packet) + 8));
    std::strcpy(packet->bytes, "tail");
    packet->bytes[0] = 's';
    show("flexible array member", packet->bytes); //> flexible array member: sail
    std::free(packet);
    _Complex double z = 0;
    __real__ z = 1, __imag__ z += 2, z *= z;
    show("parts of a complex number", __real__ z, __imag__ z); //> parts of a complex number: -3 4
    Point point;
    point = (Point){.x = 3, .y = 4};
    show("compound literal", point.y); //> compound literal: 4
    asm volatile("" : "+r"(point.x), "+m"(point.y) : "r"(a++));
    show("asm operands", point.x, a); //> asm operands: 3 3
    __int128 wide = 1;
    wide <<= 100, wide >>= 98;
    show("128-bit integer", wide); //> 128-bit integer: 4
    const bool overflowed = __builtin_mul_overflow(1 << 30, 4, &a);
    __atomic_fetch_add(&a, 2, __ATOMIC_RELAXED);
    __sync_bool_compare_and_swap(&a, 2, 3);
    show("type-generic built-ins", overflowed, a); //> type-generic built-ins: 1 3
    char text[16];
    show("built-ins that do not evaluate", __builtin_constant_p(total++), __builtin_object_size(text, 0), total);
    //> built-ins that do not evaluate: 0 16 20
    format(text, "%d-%s", 1, "x");
    show("va_list", text); //> va_list: 1-x
    int row[2]{1, 2};
    add_rows(row, sized);
    inlined(row[1]);
    show("restrict and always_inline", row[1]);                         //> restrict and always_inline: 16
    show("constructor attribute and __thread", early, per_thread += 2); //> constructor attribute and __thread: 6 2
}
