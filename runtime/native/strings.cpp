#include "strings.hpp"

#include <cctype>
#include <cstring>

namespace devsmith {
namespace {

bool is_blank(std::uint32_t point) {
    return (point >= 9 && point <= 13) || (point >= 28 && point <= 32) || point == 0x85 || point == 0xA0 ||
           point == 0x1680 || (point >= 0x2000 && point <= 0x200A) || point == 0x2028 || point == 0x2029 ||
           point == 0x202F || point == 0x205F || point == 0x3000;
}

bool occurs_at(const Str& text, const Str& part, Size offset) {
    return offset >= 0 && offset + part.size() <= text.size() &&
           std::memcmp(text.c_str() + offset, part.c_str(), part.size()) == 0;
}

Size first_offset(const Str& text, const Str& part, Size from = 0) {
    for (Size offset = from; offset <= text.size(); ++offset) {
        if (occurs_at(text, part, offset)) return offset;
    }
    return -1;
}

Size last_offset(const Str& text, const Str& part) {
    Size offset = text.size();
    while (offset >= 0 && !occurs_at(text, part, offset)) --offset;
    return offset;
}

Size offset_of(const Str& text, Size index) {
    Size offset = 0;
    while (index-- > 0) decode(text, offset);
    return offset;
}

Int index_at(const Str& text, Size offset) { return offset < 0 ? Int{-1} : len(text.part(0, offset)); }

Str stripped(const Str& text, const Maybe<Str>& unwanted, bool left, bool right) {
    Size first = -1, end = 0;
    for (Size offset = 0; offset < text.size();) {
        Size start = offset;
        std::uint32_t point = decode(text, offset);
        if (unwanted.exists ? contains(unwanted.value, text.part(start, offset)) : is_blank(point)) continue;
        if (first < 0) first = start;
        end = offset;
    }
    return first < 0 ? Str() : text.part(left ? first : 0, right ? end : text.size());
}

const Str& ascii(const Str& text) {
    if (len(text).value != text.size()) {
        fail_with_hint("run this model on a Python target", "this target knows only ASCII letters and digits, not %s",
                       repr(text).c_str());
    }
    return text;
}

// `is_capital` is given the text and an offset in it.
Str recased(const Str& text, bool (*is_capital)(const Str&, Size)) {
    Writer out;
    for (Size at = 0, size = ascii(text).size(); at < size; ++at) {
        out << char(is_capital(text, at) ? std::toupper(text[at]) : std::tolower(text[at]));
    }
    return out.str();
}

bool consists_of(const Str& text, int (*belongs)(int)) {
    Size at = 0, size = ascii(text).size();
    while (at < size && belongs(text[at])) ++at;
    return size > 0 && at == size;
}

Str padded(const Str& text, Size left, Size right, const Str& fill) {
    if (len(fill).value != 1) fail("TypeError: The fill character must be exactly one character long");
    return repeat(fill, Int{left}) + text + repeat(fill, Int{right});
}

Tuple<Str, Str, Str> around(const Str& text, const Str& separator, Size offset) {
    if (!separator.size()) fail("ValueError: empty separator");
    return tuple(text.part(0, offset), separator, text.part(offset + separator.size(), text.size()));
}

}  // namespace

Int len(const Str& text) {
    Size points = 0;
    for (Size at = 0; at < text.size(); ++at) points += (text[at] & 0xC0) != 0x80;
    return {points};
}

List<Str> characters(const Str& text) {
    List<Str> result;
    for (Size offset = 0, start = 0; offset < text.size(); start = offset) {
        decode(text, offset);
        result->push(text.part(start, offset));
    }
    return result;
}

Str item(const Str& text, Int index) {
    Size size = len(text).value, at = index.value < 0 ? index.value + size : index.value;
    if (at < 0 || at >= size) fail("IndexError: string index out of range");
    return text.part(offset_of(text, at), offset_of(text, at + 1));
}

Str slice(const Str& text, const Slice& part) { return join({}, slice(characters(text), part)); }

Str repeat(const Str& text, Int times) {
    Writer out;
    if (times.value > 0) out.bytes.reserve((times * Int{text.size()}).value);
    for (Size done = 0; text.size() && done < times.value; ++done) out << text;
    return out.str();
}

Str chr(Int point) {
    if (point.value < 0 || point.value > 0x10FFFF) fail("ValueError: chr() arg not in range(0x110000)");
    Writer out;
    out.code_point(std::uint32_t(point.value));
    return out.str();
}

Int ord(const Str& character) {
    Size offset = 0, size = len(character).value;
    if (size != 1) fail("TypeError: ord() expected a character, but string of length %d found", int(size));
    return {decode(character, offset)};
}

bool contains(const Str& text, const Str& part) { return first_offset(text, part) >= 0; }
bool startswith(const Str& text, const Str& part) { return occurs_at(text, part, 0); }
bool endswith(const Str& text, const Str& part) { return occurs_at(text, part, text.size() - part.size()); }
Int rfind(const Str& text, const Str& part) { return index_at(text, last_offset(text, part)); }

Int find(const Str& text, const Str& part, Int from) {
    if (from > len(text)) return {-1};
    Size start = offset_of(text, from.value < 0 ? from.value + len(text).value : from.value);
    return index_at(text, first_offset(text, part, start));
}

Int index_of(const Str& text, const Str& part, Int from) {
    Int found = find(text, part, from);
    if (found.value < 0) fail("ValueError: substring not found");
    return found;
}

Int count(const Str& text, const Str& part) {
    return part.size() ? len(split(text, part)) - Int{1} : len(text) + Int{1};
}

Str strip(const Str& text, const Maybe<Str>& unwanted) { return stripped(text, unwanted, true, true); }
Str lstrip(const Str& text, const Maybe<Str>& unwanted) { return stripped(text, unwanted, true, false); }
Str rstrip(const Str& text, const Maybe<Str>& unwanted) { return stripped(text, unwanted, false, true); }

Str removeprefix(const Str& text, const Str& part) {
    return startswith(text, part) ? text.part(part.size(), text.size()) : text;
}

Str removesuffix(const Str& text, const Str& part) {
    return endswith(text, part) ? text.part(0, text.size() - part.size()) : text;
}

Str replace(const Str& text, const Str& old, const Str& instead, Int most) {
    if (old.size()) return join(instead, split(text, old, most));
    Writer out;
    List<Str> rest = characters(text);
    rest->push({});
    for (Size at = 0; at < rest.size(); ++at) out << (most.value < 0 || at < most.value ? instead : Str()) << rest[at];
    return out.str();
}

Str join(const Str& separator, const List<Str>& parts) {
    Writer out;
    for (Size at = 0; at < parts.size(); ++at) (at ? out << separator : out) << parts[at];
    return out.str();
}

List<Str> split(const Str& text, const Maybe<Str>& separator, Int most) {
    List<Str> parts;
    Size start = 0;
    if (separator.exists) {
        if (!separator.value.size()) fail("ValueError: empty separator");
        for (Size end; parts.size() != most.value && (end = first_offset(text, separator.value, start)) >= 0;) {
            parts->push(text.part(start, end));
            start = end + separator.value.size();
        }
        parts->push(text.part(start, text.size()));
        return parts;
    }
    for (Size offset = 0; offset < text.size();) {
        Size end = offset;
        if (!is_blank(decode(text, offset)) || (end > start && parts.size() == most.value)) continue;
        if (end > start) parts->push(text.part(start, end));
        start = offset;
    }
    if (start < text.size()) parts->push(text.part(start, text.size()));
    return parts;
}

Tuple<Str, Str, Str> partition(const Str& text, const Str& separator) {
    Size offset = first_offset(text, separator);
    return offset < 0 ? tuple(text, Str(), Str()) : around(text, separator, offset);
}

Tuple<Str, Str, Str> rpartition(const Str& text, const Str& separator) {
    Size offset = last_offset(text, separator);
    return offset < 0 ? tuple(Str(), Str(), text) : around(text, separator, offset);
}

Str ljust(const Str& text, Int width, const Str& fill) { return padded(text, 0, (width - len(text)).value, fill); }
Str rjust(const Str& text, Int width, const Str& fill) { return padded(text, (width - len(text)).value, 0, fill); }

Str center(const Str& text, Int width, const Str& fill) {
    Size missing = greatest(width - len(text), Int{0}).value, left = missing / 2 + (missing & width.value & 1);
    return padded(text, left, missing - left, fill);
}

Str zfill(const Str& text, Int width) {
    Size sign = text[0] == '+' || text[0] == '-';
    return text.part(0, sign) + rjust(text.part(sign, text.size()), width - Int{sign}, "0"_s);
}

Str upper(const Str& text) {
    return recased(text, [](const Str&, Size) { return true; });
}
Str lower(const Str& text) {
    return recased(text, [](const Str&, Size) { return false; });
}
Str capitalize(const Str& text) {
    return recased(text, [](const Str&, Size at) { return at == 0; });
}

Str title(const Str& text) {
    return recased(text, [](const Str& all, Size at) { return at == 0 || !std::isalpha(all[at - 1]); });
}

bool is_digit(const Str& text) {
    return consists_of(text, [](int byte) { return std::isdigit(byte); });
}
bool is_alpha(const Str& text) {
    return consists_of(text, [](int byte) { return std::isalpha(byte); });
}
bool is_alnum(const Str& text) {
    return consists_of(text, [](int byte) { return std::isalnum(byte); });
}
bool is_space(const Str& text) { return text.size() && !strip(text).size(); }
bool is_upper(const Str& text) { return text == upper(text) && text != lower(text); }
bool is_lower(const Str& text) { return text == lower(text) && text != upper(text); }

}  // namespace devsmith
