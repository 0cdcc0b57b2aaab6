// A C function modifies the storage that it is handed. A scalar counts only if its value differs.
#include "watch.h"
#include <charconv>
#include <cmath>
#include <cstdarg>
#include <cstdlib>
#include <cstring>
#include <ctime>
#include <cwchar>
#include <string>
#include <sys/stat.h>
#include <unistd.h>
#include <vector>

struct Record {
    int id;
    char name[8];
    int last;
};
int ascending(const void* a, const void* b) { return *static_cast<const int*>(a) - *static_cast<const int*>(b); }
void format(char* out, const char* pattern, ...) {
    va_list list;
    va_start(list, pattern);
    std::vsnprintf(out, 8, pattern, list);
    va_end(list);
}
void wipe(void* bytes, std::size_t size) { std::memset(bytes, 0, size); }

int main() {
    int a = 0, b = 0, numbers[4]{4, 3, 2, 1};
    char text[16] = "";
    RUNS("sscanf", b, std::sscanf("1 2", "%d %d", &a, &b));                        //> sscanf: 1
    RUNS("sscanf of the same value", b, std::sscanf("2", "%d", &b));               //> sscanf of the same value: 0
    RUNS("sscanf that fails", b, std::sscanf("x", "%d", &b));                      //> sscanf that fails: 0
    RUNS("array once", text, std::strcpy(text, "a,b"));                            //> array once: 1
    SEEN("strcat", text[4], std::strcat(text, ",c"));                              //> strcat: 0 99
    SEEN("strtok", text[1], std::strtok(text, ","));                               //> strtok: 44 0
    SEEN("snprintf at an offset", text[6], std::snprintf(text + 4, 8, "%d", 123)); //> snprintf at an offset: 0 51
    SEEN("vsnprintf behind a wrapper", text[2], format(text, "%s", "12x")); //> vsnprintf behind a wrapper: 98 120
    char* end = text;
    SEEN("end pointer", end - text, std::strtol(text, &end, 10));                     //> end pointer: 0 2
    SEEN("from_chars", a, std::from_chars(text, text + 2, a));                        //> from_chars: 1 12
    SEEN("to_chars", text[2], std::to_chars(text, text + 8, 789));                    //> to_chars: 120 57
    SEEN("qsort", numbers[3], std::qsort(numbers, 4, sizeof(int), ascending));        //> qsort: 1 4
    SEEN("memmove", numbers[3], std::memmove(numbers + 1, numbers, 3 * sizeof(int))); //> memmove: 4 3
    Record record{1, "", 2}, copy{5, "five", 6};
    SEEN("memcpy of a structure", record.last, std::memcpy(&record, &copy, sizeof record));
    //> memcpy of a structure: 2 6
    SEEN("array member", record.name[3], std::strncpy(record.name, "ab", sizeof record.name)); //> array member: 101 0
    RUNS("neighbouring member", record.last, std::memset(record.name, 1, sizeof record.name));
    //> neighbouring member: 0
    SEEN("memset behind a void pointer", record.last, wipe(&record, sizeof record));
    //> memset behind a void pointer: 6 0
    double whole = 0;
    SEEN("modf", whole, std::modf(3.5, &whole));  //> modf: 0 3
    SEEN("remquo", a, std::remquo(7.0, 3.0, &a)); //> remquo: 12 2
    const std::time_t moment = 86400 * 366;
    std::tm date{};
    SEEN("gmtime_r", date.tm_year, gmtime_r(&moment, &date)); //> gmtime_r: 0 71
    date.tm_mday = 33;
    SEEN("mktime normalizes", date.tm_mon, std::mktime(&date)); //> mktime normalizes: 0 1
    wchar_t wide[4]{};
    SEEN("mbstowcs", wide[1], std::mbstowcs(wide, "ab", 4)); //> mbstowcs: 0 98
    int ends[2]{-1, -1};
    SEEN("pipe", ends[1] >= 0, if (pipe(ends)) return 1); //> pipe: 0 1
    if (write(ends[1], "abcdefg\n", 8) != 8) return 1;
    struct stat status{};
    SEEN("fstat", S_ISFIFO(status.st_mode), fstat(ends[0], &status)); //> fstat: 0 1
    std::vector<char> bytes(2);
    SEEN("read into a vector", bytes[1], if (read(ends[0], bytes.data(), 2) != 2) return 1);
    //> read into a vector: 0 98
    std::FILE* file = fdopen(ends[0], "r");
    std::string string(2, ' ');
    SEEN("fread into a string", string[1], if (std::fread(&string[0], 1, 2, file) != 2) return 1);
    //> fread into a string: 32 100
    SEEN("fgets", text[2], if (!std::fgets(text, sizeof text, file)) return 1); //> fgets: 57 103
    std::fclose(file);
    int* block = static_cast<int*>(std::calloc(1, sizeof(int)));
    SEEN("after realloc", *block, block = static_cast<int*>(std::realloc(block, 4096)); *block = 3);
    //> after realloc: 0 3
    std::free(block);
}
