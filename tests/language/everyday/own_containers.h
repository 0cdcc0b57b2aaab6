// Containers as a program or a small library would write them. It includes nothing, so that it can be made foreign.
#pragma once

template <class T> class Vector {
public:
    explicit Vector(int size) : items(new T[size]()), count(size) {}
    Vector(Vector&& from) : items(from.items), count(from.count) { from.items = nullptr, from.count = 0; }
    ~Vector() { delete[] items; }
    T& operator[](int index) { return items[index]; }
    const T& operator[](int index) const { return items[index]; }
    T* begin() { return items; }
    T* end() { return items + count; }
    int size() const { return count; }
    T sum() const {
        T total{};
        for (int i = 0; i < count; ++i) total += items[i];
        return total;
    }
    void fill(T value) {
        for (T& item : *this) item = value;
    }
    void push_front(T value) {
        T* larger = new T[count + 1]{value};
        for (int i = 0; i < count; ++i) larger[i + 1] = items[i];
        delete[] items;
        items = larger, ++count;
    }

private:
    T* items;
    int count;
};

class List {
    struct Node {
        int value;
        Node* next;
    };
    Node* head = nullptr;

public:
    struct iterator {
        Node* node;
        int& operator*() const { return node->value; }
        void operator++() { node = node->next; }
        bool operator!=(iterator other) const { return node != other.node; }
    };
    ~List() {
        while (head) pop();
    }
    iterator begin() { return {head}; }
    iterator end() { return {nullptr}; }
    int& front() { return head->value; }
    int sum() const {
        int total = 0;
        for (Node* node = head; node; node = node->next) total += node->value;
        return total;
    }
    void push(int value) { head = new Node{value, head}; }
    void pop() {
        Node* old = head;
        head = old->next;
        delete old;
    }
    void negate_second() { head->next->value *= -1; }
};

class Map {
public:
    using key_type = int;
    using mapped_type = int;
    struct Entry {
        int first, second;
    };
    ~Map() { delete[] entries; }
    Entry* begin() const { return entries; }
    Entry* end() const { return entries + used; }
    Entry* find(int key) const {
        Entry* at = entries;
        while (at != end() && at->first != key) ++at;
        return at;
    }
    bool contains(int key) const { return find(key) != end(); }
    int count(int key) const { return contains(key); }
    int size() const { return used; }
    int get(int key) const { return contains(key) ? find(key)->second : -1; }
    int& operator[](int key) {
        if (!contains(key)) entries[used++] = {key, 0};
        return find(key)->second;
    }

private:
    Entry* entries = new Entry[8];
    int used = 0;
};

class Window {
public:
    Window();
    ~Window();
    int width() const;
    void width(int to);
    int& margin();
    int outer_width() const;

private:
    struct State;
    State* state;
};
struct Window::State {
    int width = 1, margin = 0;
};
inline Window::Window() : state(new State) {}
inline Window::~Window() { delete state; }
inline int Window::width() const { return state->width; }
inline void Window::width(int to) { state->width = to; }
inline int& Window::margin() { return state->margin; }
inline int Window::outer_width() const { return state->width + 2 * state->margin; }
