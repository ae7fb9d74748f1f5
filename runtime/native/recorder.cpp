// Writes down a run: its transitions, and what leaves the root.
#include "kernel.hpp"

namespace devsmith {
namespace {

// `{"port": [values]}`, with the ports in the order of their first messages.
template <class Messages>
Str by_port(const Messages& all) {
    Dict<Int, Shared<Vector<const Message*>>> groups;
    for (const Message& message : all) {
        setdefault(groups, Int{Size(reinterpret_cast<std::intptr_t>(message.port))}, {})->push(&message);
    }
    Writer out(Writer::json);
    out << "{";
    for (const auto& group : values(groups)) {
        const Port& port = *(*group)[0]->port;
        Atomic::show_name(out, port.name().c_str());
        for (Size at = 0; at < group->size(); ++at) port.info->show(out << (at ? ", " : "["), (*group)[at]->value);
        out << "]";
    }
    return (out << "}").str();
}

}  // namespace

void Recorder::started(const Vector<Atomic*>& models) {
    inputs = "{}"_s;
    for (const Atomic* model : models) {
        Writer path(Writer::json);
        show(path, model->path());
        paths.push(path.str());
        outputs.push({});
        changed(*model, "init");
    }
}

void Recorder::sent(const Atomic& model) { outputs[model.rank] = by_port(outbox); }
void Recorder::received(const Atomic& model) { inputs = model.inbox.last ? by_port(model.inbox) : "{}"_s; }

void Recorder::changed(const Atomic& model, const char* kind) {
    if (model.rank == 0) return;
    if (!kind) kind = !model.is_sender ? "external" : inputs == "{}"_s ? "internal" : "confluent";
    Writer out(Writer::json);
    show(out << "{\"time\": ", now);
    out << ", \"model\": " << paths[model.rank] << ", \"kind\": \"" << kind << "\", \"state\": ";
    show(out, model.state_name());
    model.show_variables(out << ", \"vars\": {");
    out << "}, \"inputs\": " << inputs << ", \"outputs\": " << (model.is_sender ? outputs[model.rank] : "{}"_s);
    show(out << ", \"next\": ", model.held.last ? now : model.deadline);
    write_record((out << "}\n").str());
}

void Kernel::leave_root(const Port& port, const void* value) {
    show(outputs << (outputs.bytes.empty() ? "" : ", ") << "{\"time\": ", now);
    show(outputs << ", \"port\": ", port.name());
    port.info->show(outputs << ", \"value\": ", value);
    outputs << "}";
}

}  // namespace devsmith
