#include "memory.hpp"

#include <cstdarg>
#include <cstdio>
#include <cstdlib>
#include <cstring>

namespace devsmith {
namespace {

[[noreturn]] void out_of_memory() { stop("the run is out of memory", nullptr); }

char* allocate(Size count, Size item = 1) {
    Size bytes;
    void* memory = __builtin_mul_overflow(count, item, &bytes) || bytes >> 40 ? nullptr : std::malloc(bytes);
    if (!memory) out_of_memory();
    return static_cast<char*>(memory);
}

[[noreturn]] void stop_with(const char* hint, const char* format, std::va_list arguments) {
    static char message[1 << 16];
    std::vsnprintf(message, sizeof message, format, arguments);
    stop(message, hint);
}

}  // namespace

void fail(const char* format, ...) {
    std::va_list arguments;
    va_start(arguments, format);
    stop_with(nullptr, format, arguments);
}

void fail_with_hint(const char* hint, const char* format, ...) {
    std::va_list arguments;
    va_start(arguments, format);
    stop_with(hint, format, arguments);
}

void Buffer::make_room(Size item, Size in_front, Size behind) {
    if (behind >> 40) out_of_memory();
    char* old = first ? first - before * item : nullptr;
    // A queue creeps through its buffer. While most of that is free, it only has to move back.
    Size total = before + capacity, wanted = 2 * count + in_front + behind;
    char* memory = old;
    if (total < wanted) memory = allocate(total = wanted + 15, item);
    before = in_front ? (total - count + 1) / 2 : 0;
    if (count) std::memmove(memory + before * item, first, count * item);
    if (memory != old) std::free(old);
    first = memory + before * item;
    capacity = total - before;
}

void Buffer::release(Size item) {
    if (first) std::free(first - before * item);
}

void Arena::add_block(std::size_t bytes) {
    constexpr std::size_t smallest = 1 << 16, largest = 1 << 24;
    std::size_t size = block ? 2 * std::size_t(limit - start) : smallest;
    size = bytes + (size < largest ? size : largest);
    if (block) block->next = spare, spare = block;
    block = new (devsmith::allocate(size + sizeof(Block))) Block{spare};
    next = start = reinterpret_cast<char*>(block + 1);
    limit = start + size;
}

void Arena::tidy() {
    for (; cleanups; cleanups = cleanups->next) cleanups->destroy(cleanups->object);
    while (spare) std::free(std::exchange(spare, spare->next));
}

void Arena::release() {
    tidy();
    std::free(block);
    *this = Arena();
}

void sort_indexes(Vector<Size>& order, const void* context, bool (*less)(const void*, Size, Size)) {
    const Size size = order.size();
    Vector<Size> merged;
    for (Size width = 1; width < size; width *= 2) {
        merged.clear();
        for (Size start = 0; start < size; start += 2 * width) {
            Size middle = start + width < size ? start + width : size;
            Size end = middle + width < size ? middle + width : size;
            for (Size left = start, right = middle; left < middle || right < end;) {
                bool from_right = left == middle || (right < end && less(context, order[right], order[left]));
                merged.push(order[from_right ? right++ : left++]);
            }
        }
        order.swap(merged);
    }
}

}  // namespace devsmith
