// Functions and classes that write what they are given.
#define INCREASE(place, amount) ((place) += (amount))

inline void store(int& place, int value) { place = value; }
inline void store_at(int* place, int value) { *place = value; }
inline void nudge(int& place, int amount) { place += amount; }
inline void aim(int*& pointer, int& place) { pointer = &place; }
inline int& same(int& place) { return place; }
template <class T, class U> void assign(T& place, const U& value) { place = value; }
template <class T> void decrement(T* place) { --*place; }

inline void add_scaled(int* to, const int* from, int factor, int count) {
    for (int k = 0; k < count; ++k) to[k] += factor * from[k];
}

template <class Range> void set_all(Range& range, int value) {
    for (auto& element : range) element = value;
}

inline void insertion_sort(int* items, int count) {
    for (int k = 1; k < count; ++k) {
        int item = items[k], hole = k;
        for (; hole > 0 && items[hole - 1] > item; --hole) items[hole] = items[hole - 1];
        items[hole] = item;
    }
}

template <class T, class U> void assign_forwarded(T&& place, U&& value) {
    std::forward<T>(place) = std::forward<U>(value);
}
template <class... T> void assign_each(int value, T&... places) { ((places = value), ...); }
template <class Pointer> void store_through(Pointer pointer, int value) { *pointer = value; }

template <class T> struct Handle {
    using reference = T&;
    T* at;

    reference get() const { return *at; }
    void set(int value) const { *this->at = value; }
    void operator=(int value) const { get() = value; }
    void operator+=(int amount) const { *at += amount; }
    static void put_in(reference place, int value) { place = value; }
};

template <class T> Handle<T> handle(T& place) { return {&place}; }
template <class H> void swap_held(H one, H other) { std::swap(one.get(), other.get()); }
template <class H> void exchange_held(H held, int value) { std::exchange(held.get(), value); }
template <class C> void swap_ends(C& items) { std::swap(items.front(), items.back()); }
template <class C> void exchange_front(C& items, int value) { std::exchange(items.front(), value); }

using IntReference = int&;
template <class T> void assign_cast(const T& place, int value) {
    const_cast<typename Handle<T>::reference>(place) = value;
}

using Quad = int[4];
inline void store_unsized(int items[], long index, int value) { items[index] = value; }
inline void store_sized(int items[4], long index, int value) { items[index] = value; }
inline void store_in_quad(Quad items, long index, int value) { *(items + index) = value; }
template <class T> void store_generic(T items[], long index, int value) { items[index] = value; }
template <class T, std::size_t N> void store_in_array(T (&items)[N], long index, int value) { items[index] = value; }
inline void store_in_rows(int rows[][4], long row, long column, int value) { rows[row][column] = value; }

inline void fill_sized(int items[4], int value) {
    for (int k = 0; k < 4; ++k) items[k] = value;
}

template <int& place> void assign_named(int value) { place = value; }
template <auto* pointer> void assign_at_named(int value) { *pointer = value; }
template <auto& place> void exchange_named(int value) { std::exchange(place, value); }
template <auto& items> void store_in_named(long index, int value) { items[index] = value; }
template <std::vector<int>& items> void append_to_named(int value) { items.push_back(value); }
template <auto& record> void bump_named() { record.bump(); }
template <auto member, class T> void assign_member(T& object, int value) { object.*member = value; }

template <auto& place> struct Named {
    static void set(int value) { place = value; }
};

// Below, `T` has the static members `count` and `items`.
template <class T> void set_count(int value) { T::count = value; }
template <class T> void append_item(int value) { T::items.push_back(value); }

template <class T> struct Heir : T {
    void set(int value) { this->count = value; }
    void append(int value) { Heir::items.push_back(value); }
};

template <class T> struct Importer : T {
    using T::count;
    using T::items;
    void set(int value) { count = value; }
    void append(int value) { items.push_back(value); }
};
