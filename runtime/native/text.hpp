// Python's str, as immutable UTF-8, and the writing of values as Python and JSON spell them.
#pragma once

#include "numbers.hpp"

namespace devsmith {

class Str {
public:
    Str() = default;
    Str(const char* bytes, Size size);  // copies them
    Str(const Str& other) : bytes(other.bytes), count(other.count), references(other.references) {
        if (references) ++*references;
    }
    Str& operator=(const Str& other) {
        if (other.references) ++*other.references;
        if (references) drop(references);
        bytes = other.bytes, count = other.count, references = other.references;
        return *this;
    }
    ~Str() {
        if (references) drop(references);
    }

    // Text that is never freed, and so need not be copied.
    static Str lasting(const char* bytes, Size size) {
        Str text;
        text.bytes = bytes, text.count = size;
        return text;
    }
    static Str lasting(const char* bytes) { return lasting(bytes, Size(__builtin_strlen(bytes))); }

    const char* c_str() const { return bytes; }
    Size size() const { return count; }
    char operator[](Size index) const { return bytes[index]; }
    Str part(Size from, Size to) const { return Str(bytes + from, to - from); }

private:
    static void drop(Size* references);

    const char* bytes = "";
    Size count = 0;
    Size* references = nullptr;
};

inline Str operator""_s(const char* bytes, std::size_t size) { return Str::lasting(bytes, Size(size)); }

int difference(const Str& a, const Str& b);
inline bool operator==(const Str& a, const Str& b) {
    return a.size() == b.size() && __builtin_memcmp(a.c_str(), b.c_str(), a.size()) == 0;
}
inline bool operator!=(const Str& a, const Str& b) { return !(a == b); }
inline bool operator<(const Str& a, const Str& b) { return difference(a, b) < 0; }
inline bool operator<=(const Str& a, const Str& b) { return difference(a, b) <= 0; }
inline bool operator>(const Str& a, const Str& b) { return difference(a, b) > 0; }
inline bool operator>=(const Str& a, const Str& b) { return difference(a, b) >= 0; }
Str operator+(const Str& a, const Str& b);

// Text under construction. `style` decides how `show` spells a value in it.
class Writer {
public:
    enum Style { python, json, json_key };

    explicit Writer(Style style = python);
    ~Writer();
    Writer& operator<<(const char* text);
    Writer& operator<<(const Str& text);
    Writer& operator<<(char byte);
    Writer& operator<<(std::int64_t number);
    void write(const char* text, Size size);
    void code_point(std::uint32_t point);
    Str str() const;
    bool is_json() const { return style != python; }

    const Style style;
    Vector<char> bytes;
};

void show(Writer& out, bool value);
void show(Writer& out, Int value);
void show(Writer& out, double value);
void show(Writer& out, Number value);
void show(Writer& out, const Str& value);
// A key of a JSON object, given how the value is shown in the style `json_key`.
void show_key(Writer& out, const Writer& key);

// The code point that starts at `offset`, which moves past it.
std::uint32_t decode(const Str& text, Size& offset);
Str grouped(std::int64_t number);  // 1,000

// Python's `format(value, specification)`.
Str format(bool value, const Str& specification);
Str format(Int value, const Str& specification);
Str format(double value, const Str& specification);
Str format(Number value, const Str& specification);
Str format(const Str& value, const Str& specification);

Int to_int(const Str& text, Int base = Int{10});
double to_float(const Str& text);

// What a script prints. The program around the model defines it.
void print(const Str& text);

}  // namespace devsmith
