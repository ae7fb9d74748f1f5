#include "text.hpp"

#include <charconv>
#include <cstdio>
#include <cstdlib>
#include <cstring>

namespace devsmith {
namespace {

void escape(Writer& out, const char* format, std::uint32_t point) {
    char text[16];
    out.write(text, std::snprintf(text, sizeof text, format, unsigned(point)));
}

// All but controls, separators, format characters and private use. Python also escapes what Unicode leaves unassigned.
bool is_printable(std::uint32_t point) {
    static const std::uint32_t hidden[][2] = {{0, 0x1F},        {0x7F, 0xA0},     {0xAD, 0xAD},     {0x1680, 0x1680},
                                              {0x2000, 0x200F}, {0x2028, 0x202F}, {0x205F, 0x206F}, {0x3000, 0x3000},
                                              {0xD800, 0xF8FF}, {0xFEFF, 0xFEFF}, {0xFFF0, 0xFFFB}, {0xFFFE, 0xFFFF}};
    for (auto& range : hidden) {
        if (range[0] <= point && point <= range[1]) return false;
    }
    return point < 0xF0000;
}

}  // namespace

Str::Str(const char* source, Size size) : count(size) {
    if (size == 0) return;
    references = new (::operator new(sizeof(Size) + size + 1)) Size(1);
    char* copy = reinterpret_cast<char*>(references + 1);
    std::memcpy(copy, source, size);
    copy[size] = '\0';
    bytes = copy;
}

[[gnu::noinline]] void Str::drop(Size* references) {
    if (--*references == 0) ::operator delete(references);
}

int difference(const Str& a, const Str& b) {
    int common = std::memcmp(a.c_str(), b.c_str(), a.size() < b.size() ? a.size() : b.size());
    return common ? common : (a.size() > b.size()) - (a.size() < b.size());
}

Str operator+(const Str& a, const Str& b) { return (Writer() << a << b).str(); }

Writer::Writer(Style style) : style(style) {}
Writer::~Writer() = default;
Str Writer::str() const { return Str(bytes.begin(), bytes.size()); }
Writer& Writer::operator<<(const char* text) { return write(text, Size(std::strlen(text))), *this; }
Writer& Writer::operator<<(const Str& text) { return write(text.c_str(), text.size()), *this; }
Writer& Writer::operator<<(char byte) { return bytes.push(byte), *this; }

Writer& Writer::operator<<(std::int64_t number) {
    char text[24];
    return write(text, std::to_chars(text, text + sizeof text, number).ptr - text), *this;
}

void Writer::write(const char* text, Size size) {
    if (size == 0) return;
    bytes.reserve(size);
    std::memcpy(bytes.end(), text, size);
    bytes.truncate(bytes.size() + size);
}

void Writer::code_point(std::uint32_t point) {
    int following = point < 0x80 ? 0 : point < 0x800 ? 1 : point < 0x10000 ? 2 : 3;
    *this << char("\x00\xC0\xE0\xF0"[following] | point >> 6 * following);
    while (following--) *this << char(0x80 | (point >> 6 * following & 0x3F));
}

std::uint32_t decode(const Str& text, Size& offset) {
    std::uint32_t point = std::uint8_t(text[offset++]);
    int following = point < 0xC0 ? 0 : point < 0xE0 ? 1 : point < 0xF0 ? 2 : 3;
    if (following) point &= 0x3F >> following;
    while (following-- && offset < text.size()) point = point << 6 | (text[offset++] & 0x3F);
    return point;
}

Str grouped(std::int64_t number) { return format(Int{number}, ","_s); }

void show(Writer& out, bool value) { out << (out.is_json() ? (value ? "true" : "false") : (value ? "True" : "False")); }
void show(Writer& out, Int value) { out << value.value; }

void show(Writer& out, double value) {
    if (!__builtin_isfinite(value)) {
        const char* quote = out.is_json() ? "\"" : "";
        out << quote << (__builtin_isnan(value) ? "nan" : value < 0 ? "-inf" : "inf") << quote;
        return;
    }
    char text[40];
    double size = __builtin_fabs(value);
    bool plain = size == 0 || (size >= 1e-4 && size < 1e16);
    auto style = plain ? std::chars_format::fixed : std::chars_format::scientific;
    out.write(text, std::to_chars(text, text + sizeof text, value, style).ptr - text);
    if (plain && is_integer(value)) out << ".0";
}

void show(Writer& out, Number value) {
    if (value.kind == Number::boolean) return show(out, value.whole.value != 0);
    value.kind == Number::real ? show(out, value.approximate) : show(out, value.whole);
}

void show(Writer& out, const Str& value) {
    auto has = [&](char byte) { return std::memchr(value.c_str(), byte, value.size()) != nullptr; };
    const char quote = out.is_json() || (has('\'') && !has('"')) ? '"' : '\'';
    const char* named = out.is_json() ? "\n\r\t\b\f" : "\n\r\t";
    out << quote;
    for (Size offset = 0; offset < value.size();) {
        std::uint32_t point = decode(value, offset);
        if (point == std::uint32_t(quote) || point == '\\') {
            out << '\\' << char(point);
        } else if (point >= ' ' && point <= '~') {
            out << char(point);
        } else if (const char* found = point && point < ' ' ? std::strchr(named, int(point)) : nullptr) {
            out << '\\' << "nrtbf"[found - named];
        } else if (out.is_json() ? out.style == Writer::json_key && point >= ' ' : is_printable(point)) {
            out.code_point(point);
        } else if (!out.is_json()) {
            escape(out, point < 0x100 ? "\\x%02x" : point < 0x10000 ? "\\u%04x" : "\\U%08x", point);
        } else if (point < 0x10000) {
            escape(out, "\\u%04x", point);
        } else {
            escape(out, "\\u%04x", 0xD800 + ((point - 0x10000) >> 10));
            escape(out, "\\u%04x", 0xDC00 + (point & 0x3FF));
        }
    }
    out << quote;
}

void show_key(Writer& out, const Writer& key) {
    Str text = key.str();
    if (text[0] != '"') return show(out, text);
    // It is a JSON string already, in which only what lies beyond ASCII may be left to escape.
    for (Size offset = 0; offset < text.size();) {
        Size start = offset;
        if (decode(text, offset) <= '~') {
            out << text[start];
            continue;
        }
        Writer quoted(out.style);
        show(quoted, text.part(start, offset));
        out.write(quoted.bytes.begin() + 1, quoted.bytes.size() - 2);
    }
}

}  // namespace devsmith
