// Two spellings of one class. Each program takes one of them as its `Record`.
struct PlainRecord {
    int a, b, c[4];

    long total() const { return (a + 2 * b + 3 * digest(c)) % 97; }
    void set_a(int value) { a = value; }
    void bump() { ++b; }
    void shift(int amount) {
        set_a(a + amount);
        b -= amount;
    }
    void raise_to(int floor) {
        if (a < floor) a = floor;
    }
    void spread(int value) {
        for (int& element : c) element = value;
    }
    void flip() { std::swap(a, b); }
    void fail(int value);
#if __cpp_impl_coroutine
    Task glide(int value) {
        a = value;
        ++b;
        co_await Pause{};
        set_a(co_await Input{});
        co_await std::suspend_never{};
        bump();
    }
    LazyTask trickle(int value) {
        for (int& element : c) {
            element = value;
            co_yield element;
        }
    }
    Task fail_later(int value) {
        co_await Pause{};
        fail(value);
    }
#endif
};

inline void PlainRecord::fail(int value) {
    b = value;
    throw value;
}

template <class T> struct Fields {
    T a, b, c[4];
};

template <class T> struct DependentRecord : Fields<T> {
    using Fields<T>::c;

    long total() const { return (this->a + 2 * this->b + 3 * digest(c)) % 97; }
    void set_a(T value) { this->a = value; }
    void bump() { ++Fields<T>::b; }
    void shift(T amount) {
        this->set_a(this->a + amount);
        Fields<T>::b -= amount;
    }
    void raise_to(T floor) {
        if (this->a < floor) DependentRecord::a = floor;
    }
    void spread(T value) {
        for (int k = 0; k < 4; ++k) c[k] = value;
    }
    void flip() { std::swap(this->a, Fields<T>::b); }
    void fail(T value);
#if __cpp_impl_coroutine
    Task glide(T value) {
        this->a = value;
        ++Fields<T>::b;
        co_await Pause{};
        this->set_a(co_await Input{});
        co_await std::suspend_never{};
        bump();
    }
    LazyTask trickle(T value) {
        for (T& element : c) {
            element = value;
            co_yield element;
        }
    }
    Task fail_later(T value) {
        co_await Pause{};
        fail(value);
    }
#endif
};

template <class T> void DependentRecord<T>::fail(T value) {
    (*this).b = value;
    throw value;
}

inline long digest(const PlainRecord& record) { return record.total(); }
template <class T> long digest(const DependentRecord<T>& record) { return record.total(); }

template <class Record> auto put(const Record& record) -> decltype(void(record.c)) {
    put(record.a);
    put(record.b);
    put(record.c);
}
