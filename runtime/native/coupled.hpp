// Coupled models: how they hold, find and connect their components.
#pragma once

#include "models.hpp"

namespace devsmith {

// An index of a component array. Whole numbers, the usual case, need no text.
struct Key {
    Size number = Model::no_index;
    Str identity;  // 1,2
    Str label;     // in the component's name
    Str shown;     // in messages
};

Key key_from(const Str& identity, const Str& label, const Str& shown);
inline Key key(Int value) { return {value.value, {}, {}, {}}; }

template <class... Values>
Key key(const Values&... values) {
    auto parts = [](const auto& all) {
        List<Str> texts;
        for_each(all, [&](const auto& value) { texts->push(to_str(value)); });
        return join(","_s, texts);
    };
    auto all = tuple(values...);
    if constexpr (sizeof...(Values) > 1) {
        return key_from(parts(all), parts(all), repr(all));
    } else if constexpr ((is_tuple<Values> && ...)) {
        return key_from(parts(all.first), parts(all), repr(all.first));
    } else {
        return key_from(parts(all), parts(all), repr(all.first));
    }
}

// A component array, a group, or all of a coupled model's components by name.
struct Holder : Part {
    Holder(Kind kind, const Str& name) : Part{nullptr, kind}, name(name) {}
    Part* find(const Key& index) const;
    void add(const Key& index, Part* part);

    Str name;
    Vector<Part*> parts;
    Dict<Str, Part*> by_key;  // empty as long as the indexes count up from `first`
    Key first, last;
};

// How expressions see a part.
struct Component {
    using Item = Component;

    Component member(const char* name) const;
    Component operator[](const Key& index) const;
    List<Component> members() const;
    Port* input(const char* name) const { return port(name, PortInfo::input, {}); }
    Port* input(const char* name, Int index) const { return port(name, PortInfo::input, index); }
    Port* output(const char* name) const { return port(name, PortInfo::output, {}); }
    Port* output(const char* name, Int index) const { return port(name, PortInfo::output, index); }
    Port* port(const char* name, PortInfo::Direction direction, Maybe<Int> index) const;

    template <class T>
    bool is() const {
        return part->definition == &T::info;
    }
    template <class T>
    T& as() const {
        return *static_cast<T*>(part);
    }
    Never lacks(const char* name) const;

    Part* part = nullptr;
};

const char* type_name(Component component);
void show(Writer& out, Component component);
inline Int len(Component array) { return {static_cast<Holder*>(array.part)->parts.size()}; }
inline bool truth(Component each) { return each.part->kind != Part::array || len(each).value > 0; }
inline bool equal(Component a, Component b) { return a.part == b.part; }
inline bool holds(Component a, Relation relation, Component b) { unordered(relation, type_name(a), type_name(b)); }
inline Hash hash(Component component) { return Hash(reinterpret_cast<std::uintptr_t>(component.part)); }

struct Coupled : Model {
    explicit Coupled(const Definition& definition, bool selects = false);
    // Breaks a tie in Classic DEVS, and leaves `here` at the script that did.
    virtual Any select(List<Str>) { return {}; }

    Component self() { return {this}; }
    Component component(const char* name) { return self().member(name); }
    Holder* declare_array(const char* path);
    None add(const char* path, Model* model);
    None add(Holder* array, const Key& index, Model* model);
    None connect(Port* source, Port* target, const Step* step = nullptr);

    bool selects;
    Holder names;
    Vector<Model*> components;
};

// Refuses at once a loop over components or connections that would never end.
None limit_rounds(double rounds);

struct Limit {
    Size value(Size allowance = 0) const;
    Str hint() const;

    const char* variable;
    Size standard;
};

inline constexpr Limit depth_limit{"DEVSMITH_MAX_DEPTH", 10'000};
inline constexpr Limit instance_limit{"DEVSMITH_MAX_INSTANCES", 10'000'000};
inline constexpr Limit instant_step_limit{"DEVSMITH_MAX_INSTANT_STEPS", 100'000};

// The model whose script is running, for the message if it fails.
inline const Model* current = nullptr;

// Direct connection: builds the hierarchy, lists its atomic models in `models`, and resolves their routes.
void unfold(Model& root, Vector<Atomic*>& models);

}  // namespace devsmith
