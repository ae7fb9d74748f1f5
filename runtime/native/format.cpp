// Python's format specifications, and its reading of numbers from text.
#include <cctype>
#include <cstdio>
#include <cstdlib>
#include <cstring>

#include "strings.hpp"

namespace devsmith {
namespace {

bool is_among(char byte, const char* choices) { return byte && std::strchr(choices, byte); }

struct Specification {
    Specification(const Str& text, const char* type_name, const char* kinds) {
        Size offset = 0;
        auto take = [&](const char* choices) { return is_among(text[offset], choices) ? text[offset++] : '\0'; };
        auto number = [&] {
            Int value{0};
            while (char digit = take("0123456789")) value = value * Int{10} + Int{digit - '0'};
            return value.value;
        };
        if (text.size()) decode(text, offset);
        bool filled = is_among(text[offset], "<>=^");
        filled ? void(fill = text.part(0, offset)) : void(offset = 0);
        align = take("<>=^");
        sign = take("+- ");
        no_negative_zero = take("z");
        alternate = take("#");
        if (!filled && (zeros = take("0"))) fill = "0"_s;
        width = number();
        separator = take(",_");
        if (take(".")) {
            if (!std::isdigit(std::uint8_t(text[offset]))) fail("ValueError: Format specifier missing precision");
            precision = number();
        }
        if (text.size() - offset > 1) {
            fail("ValueError: Invalid format specifier '%s' for object of type '%s'", text.c_str(), type_name);
        }
        kind = text[offset];
        if (separator && kind && !is_among(kind, separator == '_' ? "deEfFgG%boxX" : "deEfFgG%")) {
            fail("ValueError: Cannot specify '%c' with '%c'.", separator, kind);
        }
        if (kind && !is_among(kind, kinds)) {
            fail("ValueError: Unknown format code '%c' for object of type '%s'", kind, type_name);
        }
    }

    Str padded(const Str& front, const Str& rest, char usual) const {
        Size missing = width - len(front).value - len(rest).value;
        char side = align ? align : usual;
        Size left = side == '<' ? 0 : side == '^' ? missing / 2 : missing;
        Str before = repeat(fill, Int{left});
        return (side == '=' ? front + before : before + front) + rest + repeat(fill, Int{missing - left});
    }

    // `body` is a number without its sign, and starts with `digits` digits that can be grouped.
    Str number(bool negative, const Str& prefix, const Str& body, Size digits, Size group = 3) const {
        Str front = (negative ? "-"_s : sign == '+' ? "+"_s : sign == ' ' ? " "_s : ""_s) + prefix;
        char usual = zeros ? '=' : '>';
        bool zero_filled = fill == "0"_s && (align ? align : usual) == '=' && digits > 0;
        Size wanted = zero_filled ? width - front.size() - (body.size() - digits) : 0;
        Writer whole;
        for (Size done = 0; done < digits || whole.bytes.size() < wanted; ++done) {
            if (separator && done && done % group == 0) whole.bytes.insert(0, separator);
            whole.bytes.insert(0, done < digits ? body[digits - 1 - done] : '0');
        }
        return padded(front, whole.str() + body.part(digits, body.size()), usual);
    }

    Str fill = " "_s;
    char align, sign, separator, kind;
    bool no_negative_zero, alternate, zeros = false;
    Size width, precision = -1;
};

Str printed(char kind, bool alternate, Size precision, double value) {
    if (precision > 1 << 20) fail("ValueError: precision too big");
    char format[8];
    std::snprintf(format, sizeof format, "%%%s.*%c", alternate ? "#" : "", kind);
    Vector<char> text;
    text.reserve(precision + 400);
    return Str(text.begin(), std::snprintf(text.begin(), precision + 400, format, int(precision), value));
}

// With a precision but no kind, fixed notation keeps a decimal, and so gives way to an exponent one digit sooner.
Str general(bool alternate, Size precision, double value) {
    Str scientific = printed('e', alternate, precision - 1, value);
    Size mark = find(scientific, "e"_s).value;
    if (std::atoi(scientific.c_str() + mark + 1) != precision - 1) {
        Str text = printed('g', alternate, precision, value);
        return contains(text, "."_s) || contains(text, "e"_s) ? text : text + ".0"_s;
    }
    Str digits = scientific.part(0, mark);
    if (!alternate && precision > 1) digits = rstrip(rstrip(digits, "0"_s), "."_s);
    return digits + scientific.part(mark, scientific.size());
}

// Without the underscores that may stand between digits; empty if one stands elsewhere.
Str without_underscores(const Str& text, int (*is_digit)(int)) {
    for (Size at = 0; at < text.size(); ++at) {
        bool between = at && is_digit(std::uint8_t(text[at - 1])) && is_digit(std::uint8_t(text[at + 1]));
        if (text[at] == '_' && !between) return {};
    }
    return replace(text, "_"_s, ""_s);
}

Str format_whole(Int value, const Str& text, const char* type_name) {
    Specification wanted(text, type_name, "bcdnoxXeEfFgG%");
    if (is_among(wanted.kind, "eEfFgG%")) return format(to_float(value), text);
    if (wanted.precision >= 0) fail("ValueError: Precision not allowed in integer format specifier");
    if (wanted.no_negative_zero) fail("ValueError: Negative zero coercion (z) not allowed in integer format specifier");
    if (wanted.kind == 'c') return wanted.number(false, {}, chr(value), 0);
    unsigned base = wanted.kind == 'b' ? 2 : wanted.kind == 'o' ? 8 : is_among(wanted.kind, "xX") ? 16 : 10;
    Writer digits;
    std::uint64_t rest = value.value < 0 ? 0 - std::uint64_t(value.value) : value.value;
    const char* symbols = wanted.kind == 'X' ? "0123456789ABCDEF" : "0123456789abcdef";
    do {
        digits.bytes.insert(0, symbols[rest % base]);
    } while (rest /= base);
    Str prefix = wanted.alternate && base != 10 ? "0"_s + Str(&wanted.kind, 1) : Str();
    return wanted.number(value.value < 0, prefix, digits.str(), digits.bytes.size(), base == 10 ? 3 : 4);
}

}  // namespace

Str format(bool value, const Str& text) { return text.size() ? format_whole(Int{value}, text, "bool") : repr(value); }
Str format(Int value, const Str& text) { return format_whole(value, text, "int"); }

Str format(double value, const Str& text) {
    Specification wanted(text, "float", "eEfFgGn%");
    double size = __builtin_fabs(wanted.kind == '%' ? value * 100 : value);
    char kind = wanted.kind == '%' ? 'f' : wanted.kind == 'n' ? 'g' : wanted.kind;
    Str body;
    if (kind) {
        body = printed(kind, wanted.alternate, wanted.precision < 0 ? 6 : wanted.precision, size);
    } else if (wanted.precision >= 0 && __builtin_isfinite(size)) {
        body = general(wanted.alternate, wanted.precision ? wanted.precision : 1, size);
    } else {
        body = repr(size);
        if (wanted.alternate && !contains(body, "."_s)) body = replace(body, "e"_s, ".e"_s);
    }
    bool negative = __builtin_signbit(value) && !__builtin_isnan(value);
    if (wanted.no_negative_zero && std::strtod(body.c_str(), nullptr) == 0) negative = false;
    Size digits = Size(std::strspn(body.c_str(), "0123456789"));
    return wanted.number(negative, {}, wanted.kind == '%' ? body + "%"_s : body, digits);
}

Str format(Number value, const Str& text) {
    if (value.kind == Number::boolean) return format(value.whole.value != 0, text);
    return value.kind == Number::real ? format(value.approximate, text) : format(value.whole, text);
}

Str format(const Str& value, const Str& text) {
    Specification wanted(text, "str", "s");
    if (wanted.separator) fail("ValueError: Cannot specify '%c' with 's'.", wanted.separator);
    if (wanted.sign)
        fail("ValueError: %s not allowed in string format specifier", wanted.sign == ' ' ? "Space" : "Sign");
    if (wanted.alternate) fail("ValueError: Alternate form (#) not allowed in string format specifier");
    if (wanted.align == '=') fail("ValueError: '=' alignment not allowed in string format specifier");
    return wanted.padded({}, wanted.precision < 0 ? value : slice(value, {{}, Int{wanted.precision}, {}}), '<');
}

Int to_int(const Str& text, Int base) {
    if (base.value < 2 || base.value > 36) fail("ValueError: this target takes a base from 2 to 36");
    Str digits = without_underscores(strip(text), [](int byte) { return std::isalnum(byte); });
    Size at = is_among(digits[0], "+-");
    const char* prefix = base.value == 16 ? "xX" : base.value == 8 ? "oO" : base.value == 2 ? "bB" : "";
    if (digits[at] == '0' && is_among(digits[at + 1], prefix)) at += 2;
    bool valid = at < digits.size();
    Int value{0};
    for (; valid && at < digits.size(); ++at) {
        int byte = std::uint8_t(digits[at]);
        int digit = std::isdigit(byte) ? byte - '0' : std::isalpha(byte) ? std::tolower(byte) - 'a' + 10 : 99;
        if ((valid = digit < base.value)) value = value * base + Int{digits[0] == '-' ? -digit : digit};
    }
    if (!valid) fail("ValueError: invalid literal for int() with base %d: %s", int(base.value), repr(text).c_str());
    return value;
}

double to_float(const Str& text) {
    Str digits = without_underscores(strip(text), [](int byte) { return std::isdigit(byte); });
    char* end;
    double value = std::strtod(digits.c_str(), &end);
    if (!digits.size() || end != digits.c_str() + digits.size() || std::strpbrk(digits.c_str(), "xX(")) {
        fail("ValueError: could not convert string to float: %s", repr(text).c_str());
    }
    return value;
}

}  // namespace devsmith
