// Storage. The standard containers would double the time that a model takes to compile.
#pragma once

#include <new>
#include <type_traits>
#include <utility>

#include "faults.hpp"

namespace devsmith {

using Size = std::int64_t;

// What a Vector does whatever its items are.
class Buffer {
public:
    Size size() const { return count; }
    bool empty() const { return count == 0; }

protected:
    [[gnu::cold]] void make_room(Size item, Size in_front, Size behind);
    void release(Size item);

    char* first = nullptr;
    Size count = 0;
    Size before = 0;    // free places in front of `first`
    Size capacity = 0;  // places from `first` on
};

// Grows and shrinks at both ends. It moves items as bytes, which every type of this runtime allows.
template <class T>
class Vector : public Buffer {
public:
    Vector() = default;
    Vector(const Vector&) = delete;
    Vector& operator=(const Vector&) = delete;
    ~Vector() {
        clear();
        release(sizeof(T));
    }

    T* begin() const { return reinterpret_cast<T*>(first); }
    T* end() const { return begin() + count; }
    T& operator[](Size index) const { return begin()[index]; }
    T& back() const { return begin()[count - 1]; }

    void reserve(Size more) {
        if (capacity - count < more) make_room(sizeof(T), 0, more);
    }
    void push(T item) {
        if (count == capacity) make_room(sizeof(T), 0, 1);
        new (end()) T(static_cast<T&&>(item));
        ++count;
    }
    void insert(Size index, T item) {
        if (index == 0 && count > 0) {
            if (before == 0) make_room(sizeof(T), 1, 0);
            first -= sizeof(T), --before, ++capacity;
        } else {
            reserve(1);
            shift(index, index + 1);
        }
        new (begin() + index) T(static_cast<T&&>(item));
        ++count;
    }
    T take(Size index) {
        T item = static_cast<T&&>(begin()[index]);
        begin()[index].~T();
        if (index == 0) {
            first += sizeof(T), ++before, --capacity;
        } else if (index + 1 < count) {
            shift(index + 1, index);
        }
        --count;
        return item;
    }
    void truncate(Size size) {
        if constexpr (!std::is_trivially_destructible_v<T>) {
            while (count > size) begin()[--count].~T();
        }
        count = size;
    }
    void clear() { truncate(0); }
    void swap(Vector& other) { std::swap(static_cast<Buffer&>(*this), static_cast<Buffer&>(other)); }

private:
    void shift(Size from, Size to) {
        __builtin_memmove(first + to * Size(sizeof(T)), first + from * Size(sizeof(T)), (count - from) * sizeof(T));
    }
};

// A counted reference, which gives containers the identity that they have in Python.
template <class T>
class Shared {
public:
    Shared() : cell(make()) {}
    Shared(const Shared& other) : cell(other.cell) { ++cell->references; }
    Shared& operator=(const Shared& other) {
        Cell* old = cell;
        cell = other.cell;
        ++cell->references;
        if (--old->references == 0) destroy(old);
        return *this;
    }
    ~Shared() {
        if (--cell->references == 0) destroy(cell);
    }

    T* operator->() const { return &cell->value; }
    T& operator*() const { return cell->value; }
    bool is(const Shared& other) const { return cell == other.cell; }

private:
    struct Cell {
        Size references = 1;
        T value{};
    };
    [[gnu::noinline]] static Cell* make() { return new Cell; }
    [[gnu::noinline]] static void destroy(Cell* unused) { delete unused; }

    Cell* cell;
};

// Hands out memory by moving a pointer, and takes all of it back at once.
class Arena {
public:
    void* allocate(std::size_t bytes) {
        bytes = (bytes + 7) & ~std::size_t(7);
        if (reinterpret_cast<std::uintptr_t>(next) + bytes > reinterpret_cast<std::uintptr_t>(limit)) add_block(bytes);
        return std::exchange(next, next + bytes);
    }

    // For what lasts as long as the arena and is never destroyed.
    template <class T, class... Arguments>
    T* make(Arguments&&... arguments) {
        return new (allocate(sizeof(T))) T{static_cast<Arguments&&>(arguments)...};
    }

    // A copy that `reset` destroys.
    template <class T>
    T* keep(const T& value) {
        T* copy = new (allocate(sizeof(T))) T(value);
        if constexpr (!std::is_trivially_destructible_v<T>) {
            cleanups = make<Cleanup>(cleanups, copy, +[](void* kept) { static_cast<T*>(kept)->~T(); });
        }
        return copy;
    }

    void reset() {
        if (cleanups || spare) tidy();
        next = start;
    }
    void release();

private:
    struct Cleanup {
        Cleanup* next;
        void* object;
        void (*destroy)(void*);
    };
    struct Block {
        Block* next;
    };
    [[gnu::cold]] void add_block(std::size_t bytes);
    void tidy();

    char* next = nullptr;
    char* limit = nullptr;
    char* start = nullptr;
    Cleanup* cleanups = nullptr;
    Block* block = nullptr;
    Block* spare = nullptr;  // the blocks that are full
};

// Models, routes and all else that lives until the program ends.
inline Arena permanent;

// Sorts `order`, a list of indexes, keeping equal ones as they are.
void sort_indexes(Vector<Size>& order, const void* context, bool (*less)(const void*, Size, Size));

}  // namespace devsmith
