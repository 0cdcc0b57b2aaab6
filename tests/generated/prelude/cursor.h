// An iterator that the standard library did not make.
template <class T> struct Cursor {
    using iterator_category = std::random_access_iterator_tag;
    using value_type = T;
    using difference_type = long;
    using pointer = T*;
    using reference = T&;
    T* first;
    long index;

    T& operator*() const { return first[index]; }
    T* operator->() const { return first + index; }
    T& operator[](long offset) const { return first[index + offset]; }
    Cursor& operator+=(long offset) { return index += offset, *this; }
    Cursor& operator++() { return *this += 1; }
    Cursor& operator--() { return *this += -1; }
    Cursor operator+(long offset) const { return {first, index + offset}; }
    Cursor operator-(long offset) const { return {first, index - offset}; }
    long operator-(Cursor other) const { return index - other.index; }
    bool operator==(Cursor other) const { return index == other.index; }
    bool operator!=(Cursor other) const { return index != other.index; }
    bool operator<(Cursor other) const { return index < other.index; }
};

template <class T> Cursor<T> cursor_at(T* first) { return {first, 0}; }
template <class Range> auto first_cursor(Range& range) { return cursor_at(std::data(range)); }
template <class Range> auto last_cursor(Range& range) { return first_cursor(range) + std::size(range); }

template <class Range> struct Cursors {
    Range& range;
    auto begin() const { return first_cursor(range); }
    auto end() const { return last_cursor(range); }
};

template <class Range> Cursors<Range> cursors(Range& range) { return {range}; }
