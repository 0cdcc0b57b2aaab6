#include <mutex>
thread_local int depth;
std::mutex lock;
bool is_free(std::mutex&);
int indent, idle;
indent := depth * 4;
idle := is_free(lock);
template <class T> int serial = indent++;
