#include <cstdlib>
#include <cstring>

#include "coupled.hpp"

namespace devsmith {
namespace {

// Links are needed only until the routes are resolved.
Arena links;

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
        if (!holder->find(last)) holder->add(last, make<Holder>(path[end] == '[' ? Part::array : Part::group, path.part(0, end)));
        holder = static_cast<Holder*>(holder->find(last));
        start = end + (path[end] == '.');
    }
}

const Step* followed_by(const Vector<const Step*>& steps, const Step* rest) {
    for (Size at = steps.size(); at-- > 0;) rest = permanent.make<Step>(steps[at]->apply, steps[at]->closure, rest);
    return rest;
}

class Router {
public:
    explicit Router(const Model& root) : root(root) {}

    void resolve(Port& port) {
        // Many senders often feed one port of their parent, whose routes are then followed once.
        const Link* only = port.links && !port.links->earlier ? port.links : nullptr;
        if (only && !only->step && only->target->info->direction == PortInfo::output) {
            if (only->target->count == Port::unresolved) follow(*only->target);
            port.count = only->target->count;
            port.routes = only->target->routes;
        } else {
            follow(port);
        }
    }

private:
    struct Visit {
        const Port* port;
        const Step* step;
        Size steps_before;
    };

    // Finds every end that messages on `start` reach, in connection order.
    void follow(Port& start) {
        found.clear();
        const Step copying{start.info->copy, nullptr, nullptr};
        pending.push({&start, copying.apply ? &copying : nullptr, 0});
        while (!pending.empty()) {
            Visit visit = pending.take(pending.size() - 1);
            steps.truncate(visit.steps_before);
            if (visit.step) steps.push(visit.step);
            reach(*visit.port);
        }
        start.count = std::uint32_t(found.size());
        start.routes = static_cast<Route*>(permanent.allocate(found.size() * sizeof(Route)));
        for (Size at = 0; at < found.size(); ++at) start.routes[at] = found[at];
    }

    void reach(const Port& port) {
        bool is_input = port.info->direction == PortInfo::input;
        if (is_input ? port.host->kind == Part::atomic : port.host == &root) {
            found.push({is_input ? static_cast<Atomic*>(port.host) : nullptr, &port, followed_by(steps, nullptr)});
        } else if (port.count == Port::unresolved) {
            for (Link* link = port.links; link; link = link->earlier) pending.push({link->target, link->step, steps.size()});
        } else {
            for (const Route* route = port.routes; route != port.routes + port.count; ++route) {
                found.push({route->receiver, route->target, followed_by(steps, route->steps)});
            }
        }
    }

    const Model& root;
    Vector<Visit> pending;
    Vector<const Step*> steps;
    Vector<Route> found;
};

void resolve_ports(Router& router, Model& model, PortInfo::Direction direction) {
    for (Port* port = model.ports; port != model.ports + model.definition->port_count; ++port) {
        if (port->info->direction != direction) continue;
        if (!port->info->is_array) router.resolve(*port);
        for (Size at = 0; port->info->is_array && at < port->count; ++at) router.resolve(port->members[at]);
    }
}

[[noreturn]] void exceeded(const Limit& limit, const Model& model, const char* format) {
    here = model.definition->place;
    fail_with_hint(limit.hint().c_str(), "%s", replace(Str::lasting(format), "{}"_s, grouped(limit.value())).c_str());
}

}  // namespace

Size Limit::value(Size allowance) const {
    const char* text = std::getenv(variable);
    if (!text || !*text) return standard + allowance;
    if (text[std::strspn(text, "0123456789")] || std::strlen(text) > 18) {
        fail("%s must be a whole number of at most 18 digits, not %s", variable, repr(Str::lasting(text)).c_str());
    }
    return std::atoll(text);
}

Str Limit::hint() const { return text("if this is intended, raise the limit with the environment variable ", variable); }

None limit_rounds(double rounds) {
    if (Size most = instance_limit.value(); rounds > double(most)) {
        fail_with_hint(instance_limit.hint().c_str(), "this loop has more than %s rounds", grouped(most).c_str());
    }
    return {};
}

Str Port::name() const { return info->is_array ? text(info->name, "[", Size(index), "]") : Str::lasting(info->name); }

void Bag::sort() {
    Vector<Message*> all;
    Vector<Size> order;
    for (Message* message = last; all.empty() || message != last;) order.push(all.size()), all.push(message = message->next);
    sort_indexes(order, all.begin(), [](const void* context, Size a, Size b) {
        auto* each = static_cast<Message* const*>(context);
        return each[a]->port->comes_before(*each[b]->port);
    });
    last = all[order.back()];
    Message* previous = last;
    for (Size at : order) previous = previous->next = all[at];
}

Model::Model(const Definition& definition, Kind kind) : Part{&definition, kind}, label(definition.name) {
    ports = static_cast<Port*>(permanent.allocate(definition.port_count * sizeof(Port)));
    for (int at = 0; at < definition.port_count; ++at) ports[at] = {this, &definition.ports[at], {}, Port::unresolved, 0};
}

void Model::size_port_array(int number, Int size) {
    Port& whole = ports[number];
    if (size.value < 0) fail("the port array '%s' has the negative size %s", whole.info->name, repr(size).c_str());
    if (size.value > instance_limit.value() || size.value >= Port::unresolved) {
        fail_with_hint(instance_limit.hint().c_str(), "the port array '%s' has %s members", whole.info->name,
                       grouped(size.value).c_str());
    }
    whole.count = std::uint32_t(size.value);
    whole.members = static_cast<Port*>(permanent.allocate(whole.count * sizeof(Port)));
    for (std::uint32_t at = 0; at < whole.count; ++at) whole.members[at] = {this, whole.info, {}, Port::unresolved, at};
}

Str Model::name() const { return label_index == no_index ? Str::lasting(label) : text(label, "[", label_index, "]"); }

Str Model::path() const {
    List<Str> names;
    for (const Model* model = this; model->parent; model = model->parent) names->insert(0, model->name());
    return join("."_s, names);
}

void Atomic::bad_time_advance(double delay) {
    delay < 0 ? fail("the time advance is negative: %s", repr(delay).c_str()) : fail("the time advance is NaN");
    __builtin_unreachable();
}

void Atomic::bad_deadline(double time) {
    if (time != time) fail("the time given by 'at' is NaN");
    fail("the time given by 'at' is %s, which makes the time advance negative", repr(time).c_str());
}

void Atomic::unhandled_timeout() { fail("the timer ran out, but no internal transition is enabled"); }

double Atomic::valid_elapsed(double elapsed) {
    if (!(0 <= elapsed && elapsed < inf)) fail("elapsed must be finite and not negative, but is %s", repr(elapsed).c_str());
    return elapsed;
}

void Atomic::resume(std::uint32_t next, double delay, double elapsed) {
    state = next;
    if (delay >= 0 && elapsed > delay) {
        fail("elapsed (%s) is beyond the time advance (%s)", repr(elapsed).c_str(), repr(delay).c_str());
    }
    hold_for(next, delay >= 0 ? delay - elapsed : delay);
}

void Atomic::show_name(Writer& out, const char* name) { show_label(out, {name, name}, out.bytes.back() == '{'); }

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
    if (truth(by_key) || index.number == Model::no_index || Hash(index.number) - Hash(first.number) != Hash(parts.size())) {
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
    model->label = is_number ? array->name.c_str() : permanent.make<Str>(text(array->name, "[", index.label, "]"))->c_str();
    model->label_index = index.number;
    model->parent = this;
    components.push(model);
    return {};
}

None Coupled::connect(Port* source, Port* target, const Step* step) {
    if (source->host == target->host) {
        fail("a connection cannot lead from '%s' straight back to it", source->host->name().c_str());
    }
    for (const Port* port : {source, target}) {
        if (port->host == this || port->host->parent == this) continue;
        fail("'%s' is neither %s", port->name().c_str(),
             port == source ? "an own input nor a component's output" : "a component's input nor an own output");
    }
    source->links = links.make<Link>(target, step, source->links);
    return {};
}

void unfold(Model& root, Vector<Atomic*>& models) {
    const Size deepest = depth_limit.value(), most = instance_limit.value();
    Size instances = 1;
    Vector<Tuple<Model*, Size>> pending;
    pending.push(tuple(&root, Size(1)));
    while (!pending.empty()) {
        auto next = pending.take(pending.size() - 1);
        Model& model = *item<0>(next);
        if (model.kind == Part::atomic) {
            model.rank = std::uint32_t(models.size());
            models.push(static_cast<Atomic*>(&model));
            continue;
        }
        current = &model;
        model.start();
        const Vector<Model*>& components = static_cast<Coupled&>(model).components;
        if (item<1>(next) > deepest) exceeded(depth_limit, model, "models nest more than {} deep");
        if ((instances += components.size()) > most) exceeded(instance_limit, model, "the model has more than {} instances");
        for (Size at = components.size(); at-- > 0;) pending.push(tuple(components[at], item<1>(next) + 1));
    }
    Router router(root);
    for (Atomic* model : models) resolve_ports(router, *model, PortInfo::output);
    resolve_ports(router, root, PortInfo::input);
    links.release();
}

}  // namespace devsmith
