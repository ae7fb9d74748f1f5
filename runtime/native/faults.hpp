// Where in the model's file a script is, and how it stops the run.
#pragma once

#include <cstddef>
#include <cstdint>

namespace devsmith {

struct Place {
    std::uint32_t line;
    std::uint16_t column;
    std::uint16_t file;
};

// The statement that is running; and, inside a function of `code`, the script that called it.
inline Place here{};
inline Place caller{};
inline int call_depth = 0;

constexpr Place place(std::uint32_t line, std::uint16_t column, std::uint16_t file = 0) { return {line, column, file}; }

// Generated code says this before each statement that can fail.
inline void at(std::uint32_t line, std::uint16_t column, std::uint16_t file = 0) {
    const Place where = place(line, column, file);
    __builtin_memcpy(&here, &where, sizeof here);  // one store, where assigning makes three
}

// Ends the run. The program around the model defines it.
[[noreturn]] void stop(const char* message, const char* hint);

[[noreturn, gnu::cold, gnu::format(printf, 1, 2)]] void fail(const char* format, ...);
[[noreturn, gnu::cold, gnu::format(printf, 2, 3)]] void fail_with_hint(const char* hint, const char* format, ...);

[[noreturn]] inline void unreachable() { fail("this line cannot be reached"); }

// One call of a function.
class Frame {
public:
    Frame() : from(here) {
        if (call_depth++ == 0) caller = here;
        if (call_depth > deepest) fail("RecursionError: maximum recursion depth exceeded");
    }
    Frame(const Frame&) = delete;
    ~Frame() {
        --call_depth;
        here = from;
    }

private:
    static constexpr int deepest = 1000;
    Place from;
};

}  // namespace devsmith
