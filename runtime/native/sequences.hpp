// Lists, deques, tuples of any length, and ranges. A copy of a sequence is another name for the same one.
#pragma once

#include <initializer_list>

#include "values.hpp"

namespace devsmith {

enum class Shape { list, deque, tuple };

template <class T>
struct Items : Vector<T> {
    // Of deques only: the most items, if there is such a bound, and how often it has grown or shrunk.
    Size most = -1;
    Size changes = 0;
};

template <class T, Shape shape>
struct Sequence : Shared<Items<T>> {
    using Item = T;
    static constexpr const char* name = shape == Shape::list ? "list" : shape == Shape::deque ? "deque" : "tuple";

    static Sequence of(std::initializer_list<T> values) {
        Sequence result;
        for (const T& value : values) result->push(value);
        return result;
    }
    Size size() const { return (*this)->size(); }
    T& operator[](Size index) const { return (**this)[index]; }
    void note_change() const {
        if constexpr (shape == Shape::deque) ++(*this)->changes;
    }
    // `index` counted from the front.
    Size place(Int index, const char* action) const {
        Size found = index.value < 0 ? index.value + size() : index.value;
        if (std::uint64_t(found) >= std::uint64_t(size())) {
            fail("IndexError: %s%s index out of range", name, shape == Shape::list ? action : "");
        }
        return found;
    }
};

template <class T>
using List = Sequence<T, Shape::list>;
template <class T>
using Deque = Sequence<T, Shape::deque>;
template <class T>
using Series = Sequence<T, Shape::tuple>;  // tuple[T, ...]

struct Range {
    using Item = Int;
    Size size() const { return count; }
    Int operator[](Size index) const { return {Size(Hash(start.value) + Hash(index) * Hash(step.value))}; }

    Int start, stop, step{1};
    Size count = 0;
};

Range range(Int start, Int stop, Int step);
inline Range range(Int start, Int stop) { return {start, stop, Int{1}, start < stop ? (stop - start).value : 0}; }
inline Range range(Int stop) { return range(Int{0}, stop); }
inline const char* type_name(const Range&) { return "range"; }
inline Int len(const Range& values) { return {values.count}; }
inline bool truth(const Range& values) { return values.count > 0; }
inline bool equal(const Range& a, const Range& b) {
    return a.count == b.count && (a.count < 1 || a.start == b.start) && (a.count < 2 || a.step == b.step);
}
inline bool holds(const Range&, Relation relation, const Range&) { unordered(relation, "range", "range"); }
inline Hash hash(const Range& values) { return Hash(values.count); }
void show(Writer& out, const Range& values);
inline Int item(const Range& values, Int index) {
    if (index.value < -values.count || index.value >= values.count) fail("IndexError: range object index out of range");
    return values[index.value < 0 ? index.value + values.count : index.value];
}

struct Slice {
    Range indexes(Size size) const;
    Maybe<Int> start, stop, step;
};

void require_count(Int found, Int wanted, bool at_least);

template <class T, Shape shape>
const char* type_name(const Sequence<T, shape>& items) {
    return items.name;
}
template <class T, Shape shape>
Int len(const Sequence<T, shape>& items) {
    return {items.size()};
}
template <class T, Shape shape>
bool truth(const Sequence<T, shape>& items) {
    return items.size() > 0;
}
template <class T, Shape shape>
Size first_difference(const Sequence<T, shape>& a, const Sequence<T, shape>& b) {
    Size at = 0;
    while (at < a.size() && at < b.size() && equal(a[at], b[at])) ++at;
    return at;
}
template <class T, Shape shape>
bool equal(const Sequence<T, shape>& a, const Sequence<T, shape>& b) {
    return a.size() == b.size() && first_difference(a, b) == a.size();
}
template <class T, Shape shape>
bool holds(const Sequence<T, shape>& a, Relation relation, const Sequence<T, shape>& b) {
    Size at = first_difference(a, b);
    return at < a.size() && at < b.size() ? holds(a[at], relation, b[at]) : related(a.size(), relation, b.size());
}
template <class T, Shape shape>
Hash hash(const Sequence<T, shape>& items) {
    if (shape != Shape::tuple) unhashable(shape == Shape::list ? "list" : "collections.deque");
    Hash result = 1;
    for (const T& each : *items) result = mix(result, hash(each));
    return result;
}
template <class T, Shape shape>
void show(Writer& out, const Sequence<T, shape>& items) {
    Shape shown = out.is_json() ? Shape::list : shape;
    out << (shown == Shape::list ? "[" : shown == Shape::deque ? "deque([" : "(");
    for (Size at = 0; at < items.size(); ++at) show(out << (at ? ", " : ""), items[at]);
    out << (shown != Shape::tuple ? "]" : items.size() == 1 ? ",)" : ")");
    if (shown == Shape::deque) (items->most < 0 ? out : out << ", maxlen=" << items->most) << ")";
}
template <class T, Shape shape>
Sequence<T, shape> isolate(const Sequence<T, shape>& items) {
    Sequence<T, shape> result;
    result->most = items->most;
    for (const T& each : *items) result->push(isolate(each));
    return result;
}

template <class T, Shape shape>
T item(const Sequence<T, shape>& items, Int index) {
    return items[items.place(index, "")];
}
template <class T, Shape shape>
None set_item(const Sequence<T, shape>& items, Int index, T value) {
    items[items.place(index, " assignment")] = value;
    return {};
}
template <class T, Shape shape>
None delete_item(const Sequence<T, shape>& items, Int index) {
    items->take(items.place(index, " assignment"));
    items.note_change();
    return {};
}

template <class T, Shape shape>
inline None append(const Sequence<T, shape>& items, T value) {
    items->push(value);
    items.note_change();
    if (shape == Shape::deque && Hash(items.size()) > Hash(items->most)) items->take(0);
    return {};
}
template <class T>
None appendleft(const Deque<T>& items, T value) {
    items->insert(0, value);
    items.note_change();
    if (Hash(items.size()) > Hash(items->most)) items->truncate(items->most);
    return {};
}
template <class T, Shape shape>
None insert(const Sequence<T, shape>& items, Int index, T value) {
    if (items.size() == items->most) fail("IndexError: deque already at its maximum size");
    items->insert(Slice{index, {}, {}}.indexes(items.size()).start.value, value);
    items.note_change();
    return {};
}
template <class T, Shape shape>
Sequence<T, shape> copy(const Sequence<T, shape>& items) {
    Sequence<T, shape> result;
    result->most = items->most;
    for (const T& each : *items) result->push(each);
    return result;
}
template <class T, Shape shape, Shape other>
None extend(const Sequence<T, shape>& items, const Sequence<T, other>& more) {
    if (static_cast<const Shared<Items<T>>&>(items).is(more)) return extend(items, copy(more));
    for (const T& each : *more) append(items, each);
    return {};
}
template <class T, Shape other>
None extendleft(const Deque<T>& items, const Sequence<T, other>& more) {
    auto fixed = copy(more);
    for (const T& each : *fixed) appendleft(items, each);
    return {};
}

template <class T, Shape shape>
T pop(const Sequence<T, shape>& items, Int index = Int{-1}) {
    if (items.size() == 0) fail("IndexError: pop from %s", shape == Shape::list ? "empty list" : "an empty deque");
    if (index.value < -items.size() || index.value >= items.size()) fail("IndexError: pop index out of range");
    items.note_change();
    return items->take(index.value < 0 ? index.value + items.size() : index.value);
}
template <class T>
inline T popleft(const Deque<T>& items) {
    if (items->empty()) fail("IndexError: pop from an empty deque");
    items.note_change();
    return items->take(0);
}
template <class T, Shape shape>
None clear(const Sequence<T, shape>& items) {
    if (items.size()) items.note_change();
    items->clear();
    return {};
}
template <class T, Shape shape>
None reverse(const Sequence<T, shape>& items) {
    for (Size low = 0, high = items.size() - 1; low < high; ++low, --high) std::swap(items[low], items[high]);
    return {};
}
template <class T>
None rotate(const Deque<T>& items, Int steps = Int{1}) {
    if (items.size() < 2) return {};
    Size right = modulo(steps, len(items)).value;
    if (2 * right > items.size()) right -= items.size();
    for (; right > 0; --right) appendleft(items, pop(items));
    for (; right < 0; ++right) append(items, popleft(items));
    return {};
}
template <class T>
Deque<T> bounded(const Deque<T>& items, Maybe<Int> most) {
    if (most.value.value < 0) fail("ValueError: maxlen must be non-negative");
    if (most.exists) items->most = most.value.value;
    while (most.exists && items.size() > items->most) items->take(0);
    return items;
}
template <class T>
Maybe<Int> maxlen(const Deque<T>& items) {
    return items->most < 0 ? Maybe<Int>() : Int{items->most};
}

template <class T, Shape shape>
Size position(const Sequence<T, shape>& items, const T& value, Size from = 0) {
    for (Size at = from; at < items.size(); ++at) {
        if (equal(items[at], value)) return at;
    }
    return -1;
}
template <class T, Shape shape>
bool contains(const Sequence<T, shape>& items, const T& value) {
    return position(items, value) >= 0;
}
inline bool contains(const Range& values, Int value) {
    if (values.count == 0) return false;
    Int last = values[values.count - 1];
    return least(values.start, last) <= value && value <= greatest(values.start, last) &&
           modulo(value, values.step) == modulo(values.start, values.step);
}
template <class T, Shape shape>
Int index_of(const Sequence<T, shape>& items, const T& value, Int from = Int{0}) {
    Size found = position(items, value, Slice{from, {}, {}}.indexes(items.size()).start.value);
    if (found < 0 && shape == Shape::tuple) fail("ValueError: tuple.index(x): x not in tuple");
    if (found < 0) fail("ValueError: %s is not in %s", repr(value).c_str(), items.name);
    return {found};
}
template <class T, Shape shape>
Int count(const Sequence<T, shape>& items, const T& value) {
    Size found = 0;
    for (const T& each : *items) found += equal(each, value);
    return {found};
}
// `searched` has the same items, in a type that also holds the value.
template <class T, class Wide, Shape shape>
None remove_first(const Sequence<T, shape>& items, const Sequence<Wide, shape>& searched, const Wide& value) {
    if (shape == Shape::list && !contains(searched, value)) fail("ValueError: list.remove(x): x not in list");
    return delete_item(items, index_of(searched, value));
}

template <class T, Shape shape>
Sequence<T, shape> concatenate(const Sequence<T, shape>& a, const Sequence<T, shape>& b) {
    Sequence<T, shape> result = copy(a);
    extend(result, b);
    return result;
}
template <class T, Shape shape>
Sequence<T, shape> repeat(const Sequence<T, shape>& items, Int times) {
    Sequence<T, shape> result;
    result->most = items->most;
    if (times.value > 0) result->reserve((times * len(items)).value);
    for (Size done = 0; items.size() && done < times.value; ++done) extend(result, items);
    return result;
}
template <class T, Shape shape>
Sequence<T, shape> slice(const Sequence<T, shape>& items, const Slice& part) {
    Sequence<T, shape> result;
    Range taken = part.indexes(items.size());
    for (Size at = 0; at < taken.count; ++at) result->push(items[taken[at].value]);
    return result;
}
template <class T>
None delete_slice(const List<T>& items, const Slice& part) {
    Range taken = part.indexes(items.size());
    Size kept = 0;
    for (Size at = 0; at < items.size(); ++at) {
        if (!contains(taken, Int{at})) items[kept++] = items[at];
    }
    items->truncate(kept);
    return {};
}
template <class T>
None set_slice(const List<T>& items, const Slice& part, const List<T>& given) {
    List<T> values = copy(given);
    Range taken = part.indexes(items.size());
    if (taken.step.value == 1) {
        delete_slice(items, part);
        for (Size at = 0; at < values.size(); ++at) items->insert(taken.start.value + at, values[at]);
        return {};
    }
    if (taken.count != values.size()) {
        fail("ValueError: attempt to assign sequence of size %d to extended slice of size %d", int(values.size()),
             int(taken.count));
    }
    for (Size at = 0; at < taken.count; ++at) items[taken[at].value] = values[at];
    return {};
}

// Sorts `items` by `keys`, which may be the items themselves.
template <class T, class Key>
List<T> sort_by(const List<T>& items, const List<Key>& keys, bool descending) {
    const Size size = items.size();
    Vector<Size> order;
    for (Size at = 0; at < size; ++at) order.push(descending ? size - 1 - at : at);
    sort_indexes(order, keys->begin(), [](const void* all, Size a, Size b) {
        return holds(static_cast<const Key*>(all)[a], Relation::less, static_cast<const Key*>(all)[b]);
    });
    Vector<T> result;
    for (Size at = 0; at < size; ++at) result.push(items[order[descending ? size - 1 - at : at]]);
    items->swap(result);
    return items;
}

// The first item with the least key, or with the greatest.
template <class T, class Key, Shape shape, Shape other>
T extreme(const Sequence<T, shape>& items, const Sequence<Key, other>& keys, Relation better) {
    if (items.size() == 0) fail("ValueError: %s() arg is an empty sequence", better == Relation::less ? "min" : "max");
    Size best = 0;
    for (Size at = 1; at < keys.size(); ++at) {
        if (holds(keys[at], better, keys[best])) best = at;
    }
    return items[best];
}

namespace math {
inline double hypot(const List<double>& coordinates) { return norm(*coordinates); }
inline double fsum(const List<double>& terms) { return exact_sum(*terms); }
inline double dist(const List<double>& p, const List<double>& q) {
    if (p.size() != q.size()) fail("ValueError: both points must have the same number of dimensions");
    Vector<double> gaps;
    for (Size at = 0; at < p.size(); ++at) gaps.push(p[at] - q[at]);
    return norm(gaps);
}
}  // namespace math

}  // namespace devsmith
