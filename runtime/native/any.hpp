// Conversions between types, and the value whose type is known only at run time.
#pragma once

#include "events.hpp"
#include "iteration.hpp"

namespace devsmith {

template <class T>
inline constexpr bool is_maybe = false;
template <class T>
inline constexpr bool is_maybe<Maybe<T>> = true;
template <class T>
inline constexpr bool is_sequence = false;
template <class T, Shape shape>
inline constexpr bool is_sequence<Sequence<T, shape>> = true;
template <class T>
inline constexpr bool is_dict = false;
template <class K, class V>
inline constexpr bool is_dict<Dict<K, V>> = true;
template <class T>
inline constexpr bool is_tuple = false;
template <class... Items>
inline constexpr bool is_tuple<Tuple<Items...>> = true;
template <class T, class... Others>
inline constexpr bool is_one_of = (std::is_same_v<T, Others> || ...);
template <class T>
inline constexpr bool is_numeric = is_one_of<T, bool, Int, double, Number>;
template <class T>
inline constexpr bool is_iterable = is_sequence<T> || is_tuple<T> || std::is_same_v<T, Range>;

// Its address stands for the type.
template <class T>
inline char type_tag;

// `value` as the type `To`; a fault where the language allows no such conversion.
template <class To, class From>
To as(const From& value);

// What a port or variable holds when values of unrelated types reach it.
class Any {
public:
    struct Box {
        virtual ~Box() = default;
        virtual const void* type() const = 0;
        virtual const char* name() const = 0;
        virtual bool is_true() const = 0;
        virtual bool equals(const Box& same_type) const = 0;
        virtual Hash hashed() const = 0;
        virtual void write(Writer& out) const = 0;
        virtual Any isolated() const = 0;
        virtual List<Any> items() const = 0;  // of a dict, its keys and values in turn
        virtual bool field(const char* name, Any& found) const = 0;
        Size references = 1;
    };
    template <class T>
    struct BoxOf;

    Any();
    Any(const Any& other);
    Any& operator=(Any other);
    ~Any();

    static Any of(Number value);
    static Any of(const Str& value);
    template <class T>
    static Any of(const T& value) {
        return Any(new BoxOf<T>(value));
    }

    template <class T>
    const T* holding() const {
        return box && box->type() == &type_tag<T> ? &static_cast<BoxOf<T>*>(box)->value : nullptr;
    }
    bool is(const char* type) const;
    bool is_sequence() const;

    Box* box = nullptr;

private:
    explicit Any(Box* box) : box(box) {}
};

const char* type_name(const Any& any);
bool truth(const Any& any);
bool equal(const Any& a, const Any& b);
bool holds(const Any& a, Relation relation, const Any& b);
Hash hash(const Any& any);
void show(Writer& out, const Any& any);
Str to_str(const Any& any);
Str format(const Any& any, const Str& specification);
Any isolate(const Any& any);
inline bool is_none(const Any& any) { return !any.box; }
Any attribute(const Any& any, const char* name);
// `complaint` is what Python says of None in this place.
Number numeric(const Any& any, const char* complaint);
Any operator+(const Any& a, const Any& b);
Any item(const Any& any, const Any& index);
Int len(const Any& any);
List<Any> contents(const Any& any);

template <class T>
bool has_type(const T& value, const Str& name) {
    return Str::lasting(type_name(value)) == name;
}

template <class T>
struct Any::BoxOf final : Any::Box {
    explicit BoxOf(const T& value) : value(value) {}
    const void* type() const override { return &type_tag<T>; }
    const char* name() const override { return type_name(value); }
    bool is_true() const override { return truth(value); }
    bool equals(const Box& other) const override { return equal(value, static_cast<const BoxOf&>(other).value); }
    Hash hashed() const override { return hash(value); }
    void write(Writer& out) const override { show(out, value); }
    Any isolated() const override { return of(isolate(value)); }

    List<Any> items() const override {
        List<Any> all;
        if constexpr (is_iterable<T>) all = as<List<Any>>(value);
        if constexpr (is_dict<T>) {
            value.each([&](const auto& key, const auto& each) { all->push(as<Any>(key)), all->push(as<Any>(each)); });
        }
        return all;
    }

    bool field([[maybe_unused]] const char* wanted, [[maybe_unused]] Any& found) const override {
        bool exists = false;
        if constexpr (is_event<T>) {
            const FieldName* next = T::fields;
            for_each(value.values, [&](const auto& each) {
                if (__builtin_strcmp(next++->in_scripts, wanted) == 0) found = as<Any>(unboxed(each)), exists = true;
            });
        }
        return exists;
    }

    T value;
};

[[noreturn, gnu::cold]] void mismatch(const char* type, const Str& shown, const Str& declared);

template <class To, class From>
[[noreturn]] void mismatch(const From& value) {
    Str declared;
    if constexpr (is_event<To>) {
        declared = Str::lasting(To::name);
    } else if constexpr (is_tuple<To>) {
        declared = "a tuple of "_s + repr(len(To()));
    } else {
        declared = Str::lasting(type_name(To()));
    }
    mismatch(type_name(value), repr(value), declared);
}

template <class To>
To from_any(const Any& any) {
    if (!any.box) return as<To>(None{});
    if constexpr (is_maybe<To>) {
        return from_any<decltype(To::value)>(any);
    } else if constexpr (is_numeric<To>) {
        if (const Number* number = any.holding<Number>()) return as<To>(*number);
    } else if (const To* same = any.holding<To>()) {
        return *same;
    }
    if constexpr (is_sequence<To> || is_tuple<To>) {
        if (any.is_sequence()) return as<To>(any.box->items());
    } else if constexpr (is_dict<To>) {
        if (any.is("dict")) {
            To result;
            List<Any> all = any.box->items();
            for (Size at = 0; at < all.size(); at += 2) {
                set_item(result, as<typename To::Key>(all[at]), as<typename To::Value>(all[at + 1]));
            }
            return result;
        }
    }
    mismatch<To>(any);
}

// Fills a tuple from another, or from a sequence, of the same length.
template <class From>
void fill(Tuple<>&, const From&, Size) {}
template <class From, class First, class... Others>
void fill(Tuple<First, Others...>& result, const From& source, Size at) {
    if constexpr (is_tuple<From>) {
        result.first = as<First>(source.first);
        fill(result.others, source.others, at);
    } else {
        result.first = as<First>(source[at]);
        fill(result.others, source, at + 1);
    }
}

template <class T>
inline constexpr int tuple_size = -1;
template <class... Items>
inline constexpr int tuple_size<Tuple<Items...>> = sizeof...(Items);

template <class To, class From>
To as([[maybe_unused]] const From& value) {
    if constexpr (std::is_same_v<To, From>) {
        return value;
    } else if constexpr (std::is_same_v<From, Never>) {
        unreachable();
    } else if constexpr (std::is_same_v<From, Any>) {
        return from_any<To>(value);
    } else if constexpr (is_maybe<From>) {
        return value.exists ? as<To>(value.value) : as<To>(None{});
    } else if constexpr (std::is_same_v<From, None> && (is_maybe<To> || is_event<To> || std::is_same_v<To, Any>)) {
        return To();
    } else if constexpr (std::is_same_v<To, Any> && is_numeric<From>) {
        return Any::of(Number(value));
    } else if constexpr (std::is_same_v<To, Any> || is_maybe<To>) {
        if constexpr (is_event<From>) {
            if (!value.exists) return To();
        }
        if constexpr (is_maybe<To>) {
            return as<decltype(To::value)>(value);
        } else {
            return Any::of(value);
        }
    } else if constexpr (is_numeric<To> && is_numeric<From>) {
        Number number(value);
        if constexpr (std::is_same_v<To, Number>) return number;
        if constexpr (std::is_same_v<To, double>) return number.approximate;
        if constexpr (std::is_same_v<To, Int>) {
            if (number.kind != Number::real) return number.whole;
        }
        if constexpr (std::is_same_v<To, bool>) {
            if (number.kind == Number::boolean) return truth(number);
        }
        mismatch<To>(value);
    } else if constexpr (is_sequence<To> && is_iterable<From>) {
        To result;
        auto add = [&](const auto& each) { result->push(as<typename To::Item>(each)); };
        if constexpr (is_tuple<From>) {
            for_each(value, add);
        } else {
            for (Size at = 0; at < value.size(); ++at) add(value[at]);
        }
        if constexpr (is_sequence<From> && std::is_same_v<To, Deque<typename To::Item>>) result->most = value->most;
        return result;
    } else if constexpr (is_tuple<To> && (is_sequence<From> || tuple_size<To> == tuple_size<From>)) {
        if (len(value).value != tuple_size<To>) mismatch<To>(value);
        To result;
        fill(result, value, 0);
        return result;
    } else if constexpr (is_dict<To> && is_dict<From>) {
        To result;
        value.each([&](const auto& key, const auto& each) {
            set_item(result, as<typename To::Key>(key), as<typename To::Value>(each));
        });
        return result;
    } else {
        if constexpr (is_event<To> && is_event<From>) {
            if (!value.exists) return To();
        }
        mismatch<To>(value);
    }
}

}  // namespace devsmith
