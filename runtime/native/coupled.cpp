#include "coupled.hpp"

#include <cstdlib>
#include <cstring>

namespace devsmith {
namespace {

Str identity_of(const Key& index) { return index.number == Model::no_index ? index.identity : repr(Int{index.number}); }
Str shown(const Key& index) { return index.number == Model::no_index ? index.shown : identity_of(index); }
Key named(const Str& name) { return {Model::no_index, name, name, name}; }

// The holder that `path` leads into, made if need be, and in `last` the path's final name or index.
Holder* holder_for(Holder* holder, const Str& path, Key& last) {
    for (Size start = 0;;) {
        bool is_index = path[start] == '[';
        Size end = start + Size(std::strcspn(path.c_str() + start, is_index ? "]" : ".["));
        while (is_index && end < path.size() && !(path[end] == ']' && (path[end + 1] == '.' || !path[end + 1]))) ++end;
        Str text = path.part(start + is_index, end);
        Str as_tuple = "("_s + replace(text, ","_s, ", "_s) + ")"_s;
        last = is_index ? key_from(text, text, contains(text, ","_s) ? as_tuple : repr(text)) : named(text);
        end += is_index;
        if (end >= path.size()) return holder;
        if (!holder->find(last))
            holder->add(last, make<Holder>(path[end] == '[' ? Part::array : Part::group, path.part(0, end)));
        holder = static_cast<Holder*>(holder->find(last));
        start = end + (path[end] == '.');
    }
}

}  // namespace

Key key_from(const Str& identity, const Str& label, const Str& shown) {
    Size number = std::atoll(identity.c_str());
    return repr(Int{number}) == identity ? key(Int{number}) : Key{Model::no_index, identity, label, shown};
}

Part* Holder::find(const Key& index) const {
    if (truth(by_key)) {
        auto* entry = by_key->find(identity_of(index));
        return entry ? entry->value.value : nullptr;
    }
    Hash offset = Hash(index.number) - Hash(first.number);
    return index.number != Model::no_index && offset < Hash(parts.size()) ? parts[Size(offset)] : nullptr;
}

void Holder::add(const Key& index, Part* part) {
    if (find(index)) fail("the array '%s' gets two components at index %s", name.c_str(), shown(index).c_str());
    if (parts.empty()) first = index;
    if (truth(by_key) || index.number == Model::no_index ||
        Hash(index.number) - Hash(first.number) != Hash(parts.size())) {
        for (Size at = by_key->count; at < parts.size(); ++at) by_key->add(repr(Int{first.number + at}), parts[at]);
        by_key->add(identity_of(index), part);
    }
    last = index;
    parts.push(part);
}

Component Component::member(const char* name) const {
    const Holder* holder = part->kind == Part::coupled ? &static_cast<Coupled*>(part)->names
                           : part->kind == Part::group ? static_cast<Holder*>(part)
                                                       : nullptr;
    Part* found = holder ? holder->find(named(Str::lasting(name))) : nullptr;
    if (!found) lacks(name);
    return {found};
}

Never Component::lacks(const char* name) const {
    fail("AttributeError: '%s' object has no attribute '%s'", type_name(*this), name);
}

Component Component::operator[](const Key& index) const {
    if (part->kind != Part::array) fail("TypeError: '%s' object is not subscriptable", type_name(*this));
    const Holder& array = *static_cast<Holder*>(part);
    if (Part* found = array.find(index)) return {found};
    Str extent = text("whose indexes run from ", shown(array.first), " to ", shown(array.last));
    fail("index %s is outside the array '%s', %s", shown(index).c_str(), array.name.c_str(),
         array.parts.empty() ? "which is empty" : extent.c_str());
}

List<Component> Component::members() const {
    if (part->kind != Part::array) fail("TypeError: '%s' object is not iterable", type_name(*this));
    List<Component> all;
    for (Part* each : static_cast<Holder*>(part)->parts) all->push({each});
    return all;
}

Port* Component::port(const char* name, PortInfo::Direction direction, Maybe<Int> index) const {
    if (!part->definition) lacks(name);
    Model& model = *static_cast<Model*>(part);
    for (Port* port = model.ports; port != model.ports + model.definition->port_count; ++port) {
        const PortInfo& info = *port->info;
        if (info.direction != direction || info.is_array != index.exists || std::strcmp(info.name, name)) continue;
        if (!index.exists) return port;
        if (Hash(index.value.value) < port->count) return port->members + index.value.value;
        fail("index %s is outside the port array '%s' of size %u", repr(index.value).c_str(), name, port->count);
    }
    fail("'%s' has no %s port '%s'", model.name().c_str(), direction == PortInfo::input ? "input" : "output", name);
}

const char* type_name(Component component) {
    const Part& part = *component.part;
    return part.definition ? part.definition->name : part.kind == Part::array ? "Array" : "Group";
}

void show(Writer& out, Component component) {
    if (component.part->kind == Part::array) return show(out, component.members());
    if (component.part->definition) return show(out, static_cast<Model*>(component.part)->path());
    Dict<Str, Component> members;
    static_cast<Holder*>(component.part)->by_key.each([&](const Str& name, Part* part) { members->add(name, {part}); });
    show(out, members);
}

Coupled::Coupled(const Definition& definition, bool selects)
    : Model(definition, coupled), selects(selects), names(group, {}) {}

Holder* Coupled::declare_array(const char* path) {
    Key last;
    Holder* holder = holder_for(&names, Str::lasting(path), last);
    if (!holder->find(last)) holder->add(last, make<Holder>(array, Str::lasting(path)));
    return static_cast<Holder*>(holder->find(last));
}

None Coupled::add(const char* path, Model* model) {
    Key last;
    Holder* holder = holder_for(&names, Str::lasting(path), last);
    holder->add(last, model);
    model->label = path;
    model->parent = this;
    components.push(model);
    return {};
}

None Coupled::add(Holder* array, const Key& index, Model* model) {
    array->add(index, model);
    bool is_number = index.number != no_index;
    model->label =
        is_number ? array->name.c_str() : permanent.make<Str>(text(array->name, "[", index.label, "]"))->c_str();
    model->label_index = index.number;
    model->parent = this;
    components.push(model);
    return {};
}

}  // namespace devsmith
