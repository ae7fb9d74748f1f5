// None, optionals and tuples; and what every type of value can do.
//
// Each type overloads `type_name`, `truth`, `equal`, `hash` and `show`; those with an order `holds`; and those with
// something mutable inside `isolate`. Both sides of an operation always have the same type.
#pragma once

#include "text.hpp"

namespace devsmith {

enum class Relation { less, less_equal, greater, greater_equal };
using Hash = std::uint64_t;

inline Hash mix(Hash seed, Hash next) { return (seed ^ seed >> 29 ^ next) * 0x9E3779B97F4A7C15; }
[[noreturn, gnu::cold]] void unordered(Relation relation, const char* left, const char* right);
[[noreturn, gnu::cold]] void unhashable(const char* type);

template <class T>
bool related(const T& a, Relation relation, const T& b) {
    switch (relation) {
        case Relation::less: return a < b;
        case Relation::less_equal: return a <= b;
        case Relation::greater: return a > b;
        default: return a >= b;
    }
}

inline const char* type_name(bool) { return "bool"; }
inline const char* type_name(Int) { return "int"; }
inline const char* type_name(double) { return "float"; }
inline const char* type_name(const Str&) { return "str"; }
const char* type_name(Number value);

inline bool truth(bool value) { return value; }
inline bool truth(Int value) { return value.value != 0; }
inline bool truth(double value) { return value != 0; }
inline bool truth(Number value) { return value.approximate != 0; }
inline bool truth(const Str& value) { return value.size() != 0; }

inline bool equal(bool a, bool b) { return a == b; }
inline bool equal(Int a, Int b) { return a == b; }
inline bool equal(double a, double b) { return a == b; }
inline bool equal(Number a, Number b) { return a == b; }
inline bool equal(const Str& a, const Str& b) { return a == b; }

inline bool holds(bool a, Relation relation, bool b) { return related(a, relation, b); }
inline bool holds(Int a, Relation relation, Int b) { return related(a, relation, b); }
inline bool holds(double a, Relation relation, double b) { return related(a, relation, b); }
inline bool holds(Number a, Relation relation, Number b) { return related(a, relation, b); }
inline bool holds(const Str& a, Relation relation, const Str& b) { return related(a, relation, b); }

inline Hash hash(bool value) { return value; }
inline Hash hash(Int value) { return Hash(value.value); }
Hash hash(double value);
inline Hash hash(Number value) { return hash(value.approximate); }
Hash hash(const Str& value);

struct EventBase {
    bool exists = false;
};

template <class T>
inline constexpr bool is_event = std::is_base_of_v<EventBase, T>;

// The value itself if nothing in it can change, else a deep copy.
template <class T>
T isolate(T value) {
    if constexpr (is_event<T>) {
        if (value.exists) value.values = isolate(value.values);
    }
    return value;
}

struct None {};
inline const char* type_name(None) { return "NoneType"; }
inline bool truth(None) { return false; }
inline bool equal(None, None) { return true; }
inline bool holds(None, Relation relation, None) { unordered(relation, "NoneType", "NoneType"); }
inline Hash hash(None) { return 0; }
inline void show(Writer& out, None) { out << (out.is_json() ? "null" : "None"); }
inline bool is_none(None) { return true; }

// The type of what cannot exist, such as an item of a list that stays empty.
struct Never : None {};

template <class T>
Str repr(const T& value) {
    Writer out;
    show(out, value);
    return out.str();
}

template <class T>
Str to_str(const T& value) {
    return repr(value);
}
inline Str to_str(const Str& value) { return value; }

// `T | None`. Events need none of this, as each can be None by itself.
template <class T>
struct Maybe {
    Maybe() = default;
    Maybe(const T& value) : value(value), exists(true) {}

    T value{};
    bool exists = false;
};

template <class T>
bool is_none(const Maybe<T>& maybe) {
    return !maybe.exists;
}
template <class T>
const char* type_name(const Maybe<T>& maybe) {
    return maybe.exists ? type_name(maybe.value) : "NoneType";
}
template <class T>
bool truth(const Maybe<T>& maybe) {
    return maybe.exists && truth(maybe.value);
}
template <class T>
bool equal(const Maybe<T>& a, const Maybe<T>& b) {
    return a.exists == b.exists && (!a.exists || equal(a.value, b.value));
}
template <class T>
bool holds(const Maybe<T>& a, Relation relation, const Maybe<T>& b) {
    if (!a.exists || !b.exists) unordered(relation, type_name(a), type_name(b));
    return holds(a.value, relation, b.value);
}
template <class T>
Hash hash(const Maybe<T>& maybe) {
    return maybe.exists ? hash(maybe.value) : 0;
}
template <class T>
void show(Writer& out, const Maybe<T>& maybe) {
    maybe.exists ? show(out, maybe.value) : show(out, None{});
}
template <class T>
Str to_str(const Maybe<T>& maybe) {
    return maybe.exists ? to_str(maybe.value) : "None"_s;
}
template <class T>
Maybe<T> isolate(const Maybe<T>& maybe) {
    return maybe.exists ? Maybe<T>(isolate(maybe.value)) : maybe;
}

// The value, where None will not do. `complaint` is what Python says of None there.
template <class T>
T present(const Maybe<T>& maybe, const char* complaint) {
    if (!maybe.exists) fail("%s", complaint);
    return maybe.value;
}
inline Never present(None, const char* complaint) { fail("%s", complaint); }

// A local that some path reaches before it is assigned.
template <class T>
T assigned(const Maybe<T>& local, const char* name) {
    if (!local.exists) {
        fail("UnboundLocalError: cannot access local variable '%s' where it is not associated with a value", name);
    }
    return local.value;
}

template <class... Items>
struct Tuple {};

template <class First, class... Others>
struct Tuple<First, Others...> {
    Tuple() = default;
    explicit Tuple(const First& first, const Others&... others) : first(first), others(others...) {}

    First first{};
    [[no_unique_address]] Tuple<Others...> others;
};

template <class... Items>
Tuple<Items...> tuple(const Items&... items) {
    return Tuple<Items...>(items...);
}

template <int index, class T>
auto& member(T& items) {
    if constexpr (index == 0) {
        return items.first;
    } else {
        return member<index - 1>(items.others);
    }
}
template <int index, class... Items>
auto item(const Tuple<Items...>& items) {
    return member<index>(items);
}

template <class Visit>
void for_each(const Tuple<>&, Visit&&) {}
template <class Visit, class First, class... Others>
void for_each(const Tuple<First, Others...>& items, Visit&& visit) {
    visit(items.first);
    for_each(items.others, visit);
}

template <class... Items>
const char* type_name(const Tuple<Items...>&) {
    return "tuple";
}
template <class... Items>
Int len(const Tuple<Items...>&) {
    return {sizeof...(Items)};
}
template <class... Items>
bool truth(const Tuple<Items...>&) {
    return sizeof...(Items) > 0;
}
inline bool equal(Tuple<>, Tuple<>) { return true; }
template <class First, class... Others>
bool equal(const Tuple<First, Others...>& a, const Tuple<First, Others...>& b) {
    return equal(a.first, b.first) && equal(a.others, b.others);
}
inline bool holds(Tuple<>, Relation relation, Tuple<>) { return related(0, relation, 0); }
template <class First, class... Others>
bool holds(const Tuple<First, Others...>& a, Relation relation, const Tuple<First, Others...>& b) {
    return equal(a.first, b.first) ? holds(a.others, relation, b.others) : holds(a.first, relation, b.first);
}
template <class... Items>
Hash hash(const Tuple<Items...>& items) {
    Hash result = 1;
    for_each(items, [&](const auto& each) { result = mix(result, hash(each)); });
    return result;
}
template <class... Items>
void show(Writer& out, const Tuple<Items...>& items) {
    int shown = 0;
    out << (out.is_json() ? "[" : "(");
    for_each(items, [&](const auto& each) { show(out << (shown++ ? ", " : ""), each); });
    out << (out.is_json() ? "]" : shown == 1 ? ",)" : ")");
}
template <class First, class... Others>
Tuple<First, Others...> isolate(Tuple<First, Others...> items) {
    items.first = isolate(items.first);
    items.others = isolate(items.others);
    return items;
}

// `min` and `max` keep the first of equals.
template <class T>
T least(const T& a, const T& b) {
    return holds(b, Relation::less, a) ? b : a;
}
template <class T>
T greatest(const T& a, const T& b) {
    return holds(b, Relation::greater, a) ? b : a;
}

Tuple<Int, Int> divmod(Int a, Int b);
Tuple<double, double> divmod(double a, double b);
Tuple<Number, Number> divmod(Number a, Number b);

[[noreturn, gnu::cold]] Never raise_error(const char* kind, const Str& message);

namespace math {
Tuple<double, Int> frexp(double value);
Tuple<double, double> modf(double value);
}  // namespace math

}  // namespace devsmith
