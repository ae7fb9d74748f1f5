// Python's iterators. Each has `Item`, `advance()` and `item()`, and sees changes to its container as Python's does.
#pragma once

#include "dicts.hpp"
#include "strings.hpp"

namespace devsmith {

template <class Self>
struct Iterator {
    struct End {};
    struct Position {
        bool operator!=(End) { return iterator.advance(); }
        void operator++() {}
        auto operator*() { return iterator.item(); }
        Self& iterator;
    };
    Position begin() { return {static_cast<Self&>(*this)}; }
    End end() { return {}; }
};

template <class S, int step>
struct Walk : Iterator<Walk<S, step>> {
    using Item = typename S::Item;

    explicit Walk(const S& items) : items(items), at(step > 0 ? -1 : items.size()), seen(changes()) {}
    bool advance() {
        if (changes() != seen) fail("RuntimeError: deque mutated during iteration");
        at += step;
        return Hash(at) < Hash(items.size());
    }
    Item item() const { return items[at]; }
    Size changes() const {
        if constexpr (std::is_same_v<S, Deque<Item>>) return items->changes;
        return 0;
    }

    S items;
    Size at, seen;
};

enum class View { keys, values, items };

template <class K, class V, View view>
struct DictWalk : Iterator<DictWalk<K, V, view>> {
    using Item = std::conditional_t<view == View::keys, K, std::conditional_t<view == View::values, V, Tuple<K, V>>>;

    explicit DictWalk(const Dict<K, V>& dict) : dict(dict), at(dict->oldest - 1), size(dict->count), left(size) {}
    bool advance() {
        if (dict->count != size) fail("RuntimeError: dictionary changed size during iteration");
        while (++at < dict->entries.size()) {
            if (!dict->entries[at].value.exists) continue;
            if (left-- == 0) fail("RuntimeError: dictionary keys changed during iteration");
            return true;
        }
        return false;
    }
    Item item() const {
        const auto& entry = dict->entries[at];
        if constexpr (view == View::keys) {
            return entry.key;
        } else if constexpr (view == View::values) {
            return entry.value.value;
        } else {
            return tuple(entry.key, entry.value.value);
        }
    }

    Dict<K, V> dict;
    Size at, size, left;
};

template <class K, class V>
DictWalk<K, V, View::keys> keys(const Dict<K, V>& dict) {
    return DictWalk<K, V, View::keys>(dict);
}
template <class K, class V>
DictWalk<K, V, View::values> values(const Dict<K, V>& dict) {
    return DictWalk<K, V, View::values>(dict);
}
template <class K, class V>
DictWalk<K, V, View::items> items(const Dict<K, V>& dict) {
    return DictWalk<K, V, View::items>(dict);
}

template <class Self>
Self each(const Iterator<Self>& iterator) {
    return static_cast<const Self&>(iterator);
}
template <class T, Shape shape>
Walk<Sequence<T, shape>, 1> each(const Sequence<T, shape>& items) {
    return Walk<Sequence<T, shape>, 1>(items);
}
inline Walk<Range, 1> each(const Range& values) { return Walk<Range, 1>(values); }

template <class S>
Walk<S, -1> reversed(const S& items) {
    return Walk<S, -1>(items);
}

template <class Inner>
struct Enumeration : Iterator<Enumeration<Inner>> {
    using Item = Tuple<Int, typename Inner::Item>;

    Enumeration(const Inner& inner, Int start) : inner(inner), number(start - Int{1}) {}
    bool advance() { return number = number + Int{1}, inner.advance(); }
    Item item() const { return Item(number, inner.item()); }

    Inner inner;
    Int number;
};

template <class Values>
auto enumerate(const Values& values, Int start) {
    return Enumeration<decltype(each(values))>(each(values), start);
}

template <class... Inner>
struct Zip {
    using Item = Tuple<>;
    bool advance() { return true; }
    Item item() const { return {}; }
};

template <class First, class... Others>
struct Zip<First, Others...> : Iterator<Zip<First, Others...>> {
    using Item = Tuple<typename First::Item, typename Others::Item...>;

    explicit Zip(const First& first, const Others&... others) : first(first), others{others...} {}
    bool advance() { return first.advance() && others.advance(); }
    Item item() const {
        Item result;
        result.first = first.item();
        result.others = others.item();
        return result;
    }

    First first;
    Zip<Others...> others;
};

template <class... Values>
auto zip(const Values&... values) {
    return Zip<decltype(each(values))...>(each(values)...);
}

template <class Values>
auto to_list(const Values& values) {
    auto iterator = each(values);
    List<typename decltype(iterator)::Item> result;
    while (iterator.advance()) result->push(iterator.item());
    return result;
}

// The items of `set(values)`, in an order that is not Python's.
template <class Values>
auto distinct(const Values& values) {
    Dict<typename decltype(each(values))::Item, None> seen;
    for (const auto& value : each(values)) set_item(seen, value, None{});
    return to_list(keys(seen));
}

}  // namespace devsmith
