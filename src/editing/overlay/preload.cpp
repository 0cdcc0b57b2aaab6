// Loaded into a tool ahead of the C library. Before the tool reads a file, this asks hcpp whether another is to
// stand in for it. mod.rs has the other side.

#include <cerrno>
#include <climits>
#include <cstdarg>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <fcntl.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/un.h>
#include <unistd.h>

namespace {

// The question is an absolute path, and the answer another, or nothing. Each ends with its stream.
bool ask(int server, const char* question, char (&answer)[PATH_MAX]) {
    sockaddr_un address{AF_UNIX, {}};
    const char* const socket_path = std::getenv("HCPP_OVERLAY_SOCKET");
    if (!socket_path) return false;
    std::snprintf(address.sun_path, sizeof address.sun_path, "%s", socket_path);
    while (connect(server, reinterpret_cast<sockaddr*>(&address), sizeof address) != 0)
        if (errno != EINTR) return false;
    if (send(server, question, std::strlen(question), MSG_NOSIGNAL) < 0) return false;
    shutdown(server, SHUT_WR);
    ssize_t length = 0;
    do length = recv(server, answer, sizeof answer - 1, MSG_WAITALL);
    while (length < 0 && errno == EINTR);
    if (length > 0) answer[length] = '\0';
    return length > 0;
}

const char* stand_in(const char* path, char (&answer)[PATH_MAX]) {
    const int error = errno;
    struct stat64 file;
    char folder[PATH_MAX] = "", question[2 * PATH_MAX];
    bool is_replaced = false;
    if (fstatat64(AT_FDCWD, path, &file, 0) == 0 && S_ISREG(file.st_mode) &&
        (*path == '/' || getcwd(folder, sizeof folder))) {
        std::snprintf(question, sizeof question, "%s/%s", folder, path);
        const int server = socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0);
        is_replaced = ask(server, question, answer);
        close(server);
    }
    errno = error;
    return is_replaced ? answer : path;
}

} // namespace

// The C library's headers declare these names in several ways, so the definitions get them by label.
#define INTERPOSE(Result, name, ...)                                                                                   \
    Result our_##name(__VA_ARGS__) __asm__(#name);                                                                     \
    Result our_##name(__VA_ARGS__)

static int open_file(const char* path, int flags, mode_t mode) {
    char answer[PATH_MAX];
    return openat64(AT_FDCWD, (flags & O_ACCMODE) == O_RDONLY ? stand_in(path, answer) : path, flags, mode);
}

#define INTERPOSE_OPEN(name)                                                                                           \
    INTERPOSE(int, name, const char* path, int flags, ...) {                                                           \
        std::va_list rest;                                                                                             \
        va_start(rest, flags);                                                                                         \
        const mode_t mode = (flags & O_CREAT) || (flags & O_TMPFILE) == O_TMPFILE ? va_arg(rest, mode_t) : 0;          \
        va_end(rest);                                                                                                  \
        return open_file(path, flags, mode);                                                                           \
    }

INTERPOSE_OPEN(open)
INTERPOSE_OPEN(open64)
INTERPOSE(int, __open_2, const char* path, int flags) { return open_file(path, flags, 0); }
INTERPOSE(int, __open64_2, const char* path, int flags) { return open_file(path, flags, 0); }

INTERPOSE(int, stat, const char* path, struct stat* status) {
    char answer[PATH_MAX];
    return fstatat(AT_FDCWD, stand_in(path, answer), status, 0);
}

INTERPOSE(int, stat64, const char* path, struct stat64* status) {
    char answer[PATH_MAX];
    return fstatat64(AT_FDCWD, stand_in(path, answer), status, 0);
}

// For a tool that was built against a C library before 2.33.
INTERPOSE(int, __xstat, int, const char* path, struct stat* status) { return our_stat(path, status); }
INTERPOSE(int, __xstat64, int, const char* path, struct stat64* status) { return our_stat64(path, status); }

// clang learns the real path of a file that it has opened from /proc. A stand-in's path ends in that of its file.
INTERPOSE(ssize_t, readlink, const char* path, char* target, size_t size) {
    const ssize_t length = readlinkat(AT_FDCWD, path, target, size);
    const char* const folder = std::getenv("HCPP_OVERLAY_FOLDER");
    const auto skipped = static_cast<ssize_t>(folder ? std::strlen(folder) : 0);
    if (skipped == 0 || length <= skipped || std::memcmp(target, folder, skipped) != 0) return length;
    std::memmove(target, target + skipped, length - skipped);
    return length - skipped;
}

INTERPOSE(ssize_t, __readlink_chk, const char* path, char* target, size_t size, size_t) {
    return our_readlink(path, target, size);
}
