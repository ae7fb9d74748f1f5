#include <cstring>

#include "any.hpp"

namespace devsmith {

void unordered(Relation relation, const char* left, const char* right) {
    const char* signs[] = {"<", "<=", ">", ">="};
    fail("TypeError: '%s' not supported between instances of '%s' and '%s'", signs[int(relation)], left, right);
}

void unhashable(const char* type) { fail("TypeError: unhashable type: '%s'", type); }

Never raise_error(const char* kind, const Str& message) {
    fail("%s%s%s", kind, message.size() ? ": " : "", message.c_str());
}

const char* type_name(Number value) {
    return value.kind == Number::real ? "float" : value.kind == Number::integer ? "int" : "bool";
}

Hash hash(double value) {
    Hash bits = bits_of(value + 0.0);  // -0.0 equals 0.0
    return bits ^ bits >> 32;
}

// FNV-1a, which also gives each random stream its key.
Hash hash(const Str& value) {
    Hash result = 0xCBF29CE484222325;
    for (Size at = 0; at < value.size(); ++at) result = (result ^ std::uint8_t(value[at])) * 0x100000001B3;
    return result;
}

void show_opening(Writer& out, const char* name) { out.is_json() ? out << "{" : out << name << "("; }
void show_closing(Writer& out) { out << (out.is_json() ? "}" : ")"); }

void show_label(Writer& out, const FieldName& field, bool is_first) {
    if (!is_first) out << ", ";
    out.is_json() ? show(out, Str::lasting(field.in_results)) : void(out << field.in_scripts);
    out << (out.is_json() ? ": " : "=");
}

Tuple<Int, Int> divmod(Int a, Int b) {
    Int quotient = floor_divide(a, b);
    return tuple(quotient, modulo(a, b));
}

Tuple<double, double> divmod(double a, double b) {
    if (b == 0) fail("ZeroDivisionError: float divmod()");
    return tuple(floor_divide(a, b), modulo(a, b));
}

Tuple<Number, Number> divmod(Number a, Number b) {
    if (a.kind != Number::real && b.kind != Number::real) return as<Tuple<Number, Number>>(divmod(a.whole, b.whole));
    return as<Tuple<Number, Number>>(divmod(a.approximate, b.approximate));
}

Tuple<double, Int> math::frexp(double value) {
    int exponent = 0;
    double fraction = __builtin_isfinite(value) ? __builtin_frexp(value, &exponent) : value;
    return tuple(fraction, Int{exponent});
}

Tuple<double, double> math::modf(double value) {
    double integral, fraction = __builtin_modf(value, &integral);
    return tuple(fraction, integral);
}

Range range(Int start, Int stop, Int step) {
    if (step.value == 0) fail("ValueError: range() arg 3 must not be zero");
    bool up = step.value > 0;
    if (up ? start >= stop : start <= stop) return {start, stop, step, 0};
    std::uint64_t span = std::uint64_t((up ? stop : start).value) - std::uint64_t((up ? start : stop).value);
    std::uint64_t count = (span - 1) / (up ? step.value : 0 - std::uint64_t(step.value)) + 1;
    if (count >> 63) overflow();
    return {start, stop, step, Size(count)};
}

void show(Writer& out, const Range& values) {
    if (out.is_json()) return show(out, to_list(values));
    out << "range(" << values.start.value << ", " << values.stop.value;
    if (values.step.value != 1) out << ", " << values.step.value;
    out << ")";
}

Range Slice::indexes(Size size) const {
    Int stride = step.exists ? step.value : Int{1};
    if (stride.value == 0) fail("ValueError: slice step cannot be zero");
    Size lowest = stride.value > 0 ? 0 : -1, highest = size + lowest;
    auto clamped = [&](const Maybe<Int>& bound, Size missing) {
        Size index = !bound.exists ? missing : bound.value.value + (bound.value.value < 0 ? size : 0);
        return Int{index < lowest ? lowest : index > highest ? highest : index};
    };
    return range(clamped(start, lowest ? highest : lowest), clamped(stop, lowest ? lowest : highest), stride);
}

void require_count(Int found, Int wanted, bool at_least) {
    if (found > wanted && !at_least) fail("ValueError: too many values to unpack (expected %d)", int(wanted.value));
    if (found < wanted) {
        fail("ValueError: not enough values to unpack (expected %s%d, got %d)", at_least ? "at least " : "",
             int(wanted.value), int(found.value));
    }
}

}  // namespace devsmith
