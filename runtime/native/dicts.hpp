// Python's dict, which keeps the order of insertion. A copy is another name for the same one.
#pragma once

#include "sequences.hpp"

namespace devsmith {

// Entries in the order of insertion, and a hash table of their numbers. A removed entry stays until the next rebuild.
template <class Key, class Value>
struct Table {
    struct Entry {
        Key key;
        Maybe<Value> value;
        Hash code;
    };

    Entry* find(const Key& key) const {
        Hash code = mix(0, hash(key));
        if (slots.empty()) return nullptr;
        for (Size slot = home(code); slots[slot] >= 0; slot = (slot + 1) & (slots.size() - 1)) {
            Entry& entry = entries[slots[slot]];
            if (entry.code == code && entry.value.exists && equal(entry.key, key)) return &entry;
        }
        return nullptr;
    }

    void add(const Key& key, const Value& value) {
        Entry entry{key, value, mix(0, hash(key))};
        if (2 * entries.size() >= slots.size()) rebuild();
        entries.push(entry);
        enter(entries.size() - 1);
        ++count;
    }

    Value remove(Entry& entry) {
        --count;
        entry.value.exists = false;
        while (oldest < entries.size() && !entries[oldest].value.exists) ++oldest;
        return entry.value.value;
    }

    Size home(Hash code) const { return Size(code >> 32) & (slots.size() - 1); }

    void enter(Size number) {
        Size slot = home(entries[number].code);
        while (slots[slot] >= 0) slot = (slot + 1) & (slots.size() - 1);
        slots[slot] = number;
    }

    [[gnu::noinline]] void rebuild() {
        Size kept = oldest = 0, size = 16;
        for (Entry& entry : entries) {
            if (entry.value.exists) entries[kept++] = entry;
        }
        entries.truncate(kept);
        while (size < 4 * kept) size *= 2;
        slots.clear();
        while (slots.size() < size) slots.push(-1);
        for (Size number = 0; number < kept; ++number) enter(number);
    }

    Vector<Entry> entries;
    Vector<Size> slots;
    Size count = 0;
    Size oldest = 0;  // no entry before this one is alive
};

template <class K, class V>
struct Dict : Shared<Table<K, V>> {
    using Key = K;
    using Value = V;

    struct Pair {
        K key;
        V value;
    };

    static Dict of(std::initializer_list<Pair> pairs) {
        Dict result;
        for (const Pair& pair : pairs) set_item(result, pair.key, pair.value);
        return result;
    }
    template <class Visit>
    void each(Visit&& visit) const {
        for (Size at = (*this)->oldest; at < (*this)->entries.size(); ++at) {
            const auto& entry = (*this)->entries[at];
            if (entry.value.exists) visit(entry.key, entry.value.value);
        }
    }
    auto& entry(const K& key) const {
        auto* found = (*this)->find(key);
        if (!found) raise_error("KeyError", repr(key));
        return *found;
    }
};

template <class K, class V>
None set_item(const Dict<K, V>& dict, const K& key, const V& value) {
    auto* found = dict->find(key);
    found ? void(found->value.value = value) : dict->add(key, value);
    return {};
}
template <class K, class V>
V item(const Dict<K, V>& dict, const K& key) {
    return dict.entry(key).value.value;
}
template <class K, class V>
bool contains(const Dict<K, V>& dict, const K& key) {
    return dict->find(key) != nullptr;
}
template <class K, class V>
V pop(const Dict<K, V>& dict, const K& key) {
    return dict->remove(dict.entry(key));
}
template <class K, class V>
None delete_item(const Dict<K, V>& dict, const K& key) {
    pop(dict, key);
    return {};
}
template <class K, class V>
V setdefault(const Dict<K, V>& dict, const K& key, const V& value) {
    if (!contains(dict, key)) dict->add(key, value);
    return item(dict, key);
}
template <class K, class V>
Tuple<K, V> popitem(const Dict<K, V>& dict) {
    if (dict->count == 0) fail("KeyError: 'popitem(): dictionary is empty'");
    auto* last = &dict->entries.back();
    while (!last->value.exists) --last;
    Tuple<K, V> result(last->key, dict->remove(*last));
    // Else emptying a large dict from its end would pass over the same dead entries again and again.
    Size dead = dict->entries.end() - last;
    if (dead * dead > 64 * dict->entries.size()) dict->rebuild();
    return result;
}
template <class K, class V>
None update(const Dict<K, V>& dict, const Dict<K, V>& other) {
    other.each([&](const K& key, const V& value) { set_item(dict, key, value); });
    return {};
}
template <class K, class V>
None clear(const Dict<K, V>& dict) {
    dict->entries.clear();
    dict->slots.clear();
    dict->count = dict->oldest = 0;
    return {};
}
template <class K, class V>
Dict<K, V> copy(const Dict<K, V>& dict) {
    Dict<K, V> result;
    update(result, dict);
    return result;
}
template <class K, class V>
Dict<K, V> concatenate(const Dict<K, V>& a, const Dict<K, V>& b) {
    Dict<K, V> result = copy(a);
    update(result, b);
    return result;
}
template <class K, class V, Shape shape>
Dict<K, V> to_dict(const Sequence<Tuple<K, V>, shape>& pairs) {
    Dict<K, V> result;
    for (const auto& pair : *pairs) set_item(result, item<0>(pair), item<1>(pair));
    return result;
}

template <class K, class V>
const char* type_name(const Dict<K, V>&) {
    return "dict";
}
template <class K, class V>
Int len(const Dict<K, V>& dict) {
    return {dict->count};
}
template <class K, class V>
bool truth(const Dict<K, V>& dict) {
    return dict->count > 0;
}
template <class K, class V>
bool equal(const Dict<K, V>& a, const Dict<K, V>& b) {
    bool same = a->count == b->count;
    a.each([&](const K& key, const V& value) { same = same && contains(b, key) && equal(value, item(b, key)); });
    return same;
}
template <class K, class V>
bool holds(const Dict<K, V>&, Relation relation, const Dict<K, V>&) {
    unordered(relation, "dict", "dict");
}
template <class K, class V>
Hash hash(const Dict<K, V>&) {
    unhashable("dict");
}
template <class K, class V>
void show(Writer& out, const Dict<K, V>& dict) {
    Size shown = 0;
    out << "{";
    dict.each([&](const K& key, const V& value) {
        if (shown++) out << ", ";
        Writer plain(Writer::json_key);
        show(out.is_json() ? plain : out, key);
        if (out.is_json()) show_key(out, plain);
        show(out << ": ", value);
    });
    out << "}";
}
template <class K, class V>
Dict<K, V> isolate(const Dict<K, V>& dict) {
    Dict<K, V> result;
    dict.each([&](const K& key, const V& value) { result->add(key, isolate(value)); });
    return result;
}

}  // namespace devsmith
