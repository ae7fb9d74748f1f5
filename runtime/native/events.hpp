// Event types: immutable records, held by value.
#pragma once

#include "values.hpp"

namespace devsmith {

// A field that holds an event which is declared later, or the event's own type.
template <class T>
struct Boxed {
    Boxed() = default;
    Boxed(const T& value) { cell->push(value); }
    T get() const { return cell->empty() ? T() : (*cell)[0]; }

    Shared<Vector<T>> cell;
};

template <class T>
const T& unboxed(const T& value) {
    return value;
}
template <class T>
T unboxed(const Boxed<T>& box) {
    return box.get();
}
template <class T>
bool equal(const Boxed<T>& a, const Boxed<T>& b) {
    return (a.cell->empty() && b.cell->empty()) || equal(a.get(), b.get());
}
template <class T>
Hash hash(const Boxed<T>& box) {
    return hash(box.get());
}
template <class T>
Boxed<T> isolate(const Boxed<T>& box) {
    return isolate(box.get());
}

struct FieldName {
    const char* in_results;
    const char* in_scripts;
};

// The base of the event type `Self`, which has a `name` and a table of `fields`. It starts as None.
template <class Self, class... Fields>
struct Event : EventBase {
    static Self make(const Fields&... fields) {
        Self event;
        event.exists = true;
        event.values = Tuple<Fields...>(fields...);
        return event;
    }

    template <int field>
    auto get() const {
        if (!exists) fail("AttributeError: 'NoneType' object has no attribute '%s'", Self::fields[field].in_scripts);
        return unboxed(member<field>(values));
    }

    template <int field, class T>
    Self with(const T& value) const {
        Self changed = replaceable();
        member<field>(changed.values) = value;
        return changed;
    }

    Self replaceable() const {
        if (!exists) fail("replace needs an event, not None");
        return static_cast<const Self&>(*this);
    }

    Tuple<Fields...> values;
};

inline bool is_none(const EventBase& event) { return !event.exists; }
inline bool truth(const EventBase& event) { return event.exists; }
template <class Self, class... Fields>
const char* type_name(const Event<Self, Fields...>& event) {
    return event.exists ? Self::name : "NoneType";
}
template <class Self, class... Fields>
bool equal(const Event<Self, Fields...>& a, const Event<Self, Fields...>& b) {
    return a.exists == b.exists && (!a.exists || equal(a.values, b.values));
}
template <class Self, class... Fields>
bool holds(const Event<Self, Fields...>& a, Relation relation, const Event<Self, Fields...>& b) {
    unordered(relation, type_name(a), type_name(b));
}
template <class Self, class... Fields>
Hash hash(const Event<Self, Fields...>& event) {
    return event.exists ? hash(event.values) : 0;
}

// The opening of a record, the label of each field, and the end: `Job(size=1)` or `{"size": 1}`.
void show_opening(Writer& out, const char* name);
void show_label(Writer& out, const FieldName& field, bool is_first);
void show_closing(Writer& out);

template <class Self, class... Fields>
void show(Writer& out, const Event<Self, Fields...>& event) {
    if (!event.exists) return show(out, None{});
    int shown = 0;
    show_opening(out, Self::name);
    for_each(event.values, [&](const auto& value) {
        show_label(out, Self::fields[shown], shown == 0);
        show(out, unboxed(value));
        ++shown;
    });
    show_closing(out);
}

}  // namespace devsmith
