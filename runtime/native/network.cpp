// Direct connection: unfolds a hierarchy into its atomic models and the routes between them.
#include "coupled.hpp"

namespace devsmith {
namespace {

// Links are needed only until the routes are resolved.
Arena links;

const Step* followed_by(const Vector<const Step*>& steps, const Step* rest) {
    for (Size at = steps.size(); at-- > 0;) rest = permanent.make<Step>(steps[at]->apply, steps[at]->closure, rest);
    return rest;
}

class Router {
public:
    explicit Router(const Model& root) : root(root) {}

    void resolve(Port& port) {
        // Many senders often feed one port of their parent, whose routes are then followed once.
        const Link* only = port.links && port.links->next == port.links ? port.links : nullptr;
        if (only && !only->step && only->target->info->direction == PortInfo::output) {
            if (only->target->count == Port::unresolved) follow(*only->target);
            port.count = only->target->count;
            port.routes = only->target->routes;
        } else {
            follow(port);
        }
    }

private:
    // A longer list of routes stays where it grew, so that it is never held twice.
    static constexpr Size most_copied = 1000;

    struct Visit {
        const Link *next, *last;
        Size steps_before;
    };

    // Finds every end that messages on `start` reach, in connection order.
    void follow(Port& start) {
        found.clear();
        const Step copying{start.info->copy, nullptr, nullptr};
        steps.clear();
        if (copying.apply) steps.push(&copying);
        reach(start);
        while (!pending.empty()) {
            Visit& visit = pending.back();
            const Link& link = *std::exchange(visit.next, visit.next->next);
            steps.truncate(visit.steps_before);
            if (&link == visit.last) pending.truncate(pending.size() - 1);
            if (link.step) steps.push(link.step);
            reach(*link.target);
        }
        start.count = std::uint32_t(found.size());
        if (found.size() > most_copied) {
            Vector<Route>& kept = *permanent.make<Vector<Route>>();
            kept.swap(found);
            start.routes = kept.begin();
            return;
        }
        start.routes = static_cast<Route*>(permanent.allocate(found.size() * sizeof(Route)));
        for (Size at = 0; at < found.size(); ++at) start.routes[at] = found[at];
    }

    void reach(const Port& port) {
        bool is_input = port.info->direction == PortInfo::input;
        if (is_input ? port.host->kind == Part::atomic : port.host == &root) {
            found.push({is_input ? static_cast<Atomic*>(port.host) : nullptr, &port, followed_by(steps, nullptr)});
        } else if (port.count == Port::unresolved) {
            if (port.links) pending.push({port.links->next, port.links, steps.size()});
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

None Coupled::connect(Port* source, Port* target, const Step* step) {
    if (source->host == target->host) {
        fail("a connection cannot lead from '%s' straight back to it", source->host->name().c_str());
    }
    for (const Port* port : {source, target}) {
        if (port->host == this || port->host->parent == this) continue;
        fail("'%s' is neither %s", port->name().c_str(),
             port == source ? "an own input nor a component's output" : "a component's input nor an own output");
    }
    Link* link = links.make<Link>(target, step, nullptr);
    link->next = source->links ? std::exchange(source->links->next, link) : link;
    source->links = link;
    return {};
}

void unfold(Model& root, Vector<Atomic*>& models) {
    const Size deepest = depth_limit.value(), most = instance_limit.value();
    Size instances = 1;
    struct Level {
        Model *const *next, *const *end;
    };
    Model* const top = &root;
    Vector<Level> levels;
    levels.push({&top, &top + 1});
    while (!levels.empty()) {
        if (levels.back().next == levels.back().end) {
            levels.truncate(levels.size() - 1);
            continue;
        }
        Model& model = **levels.back().next++;
        if (model.kind == Part::atomic) {
            model.rank = std::uint32_t(models.size());
            models.push(static_cast<Atomic*>(&model));
            continue;
        }
        current = &model;
        model.start();
        const Vector<Model*>& components = static_cast<Coupled&>(model).components;
        if (levels.size() > deepest) exceeded(depth_limit, model, "models nest more than {} deep");
        if ((instances += components.size()) > most)
            exceeded(instance_limit, model, "the model has more than {} instances");
        levels.push({components.begin(), components.end()});
    }
    Router router(root);
    for (Atomic* model : models) resolve_ports(router, *model, PortInfo::output);
    resolve_ports(router, root, PortInfo::input);
    links.release();
}

}  // namespace devsmith
