#include "kernel.hpp"

namespace devsmith {
namespace {

const Definition outside{"the outside input", {}, nullptr, 0, nullptr};
constexpr Size steps_per_model = 100, watched_steps = 1000, most_named = 8;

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

void sort_outbox() {
    Size ordered = 1;
    while (ordered < outbox.size() && !outbox[ordered].port->comes_before(*outbox[ordered - 1].port)) ++ordered;
    if (ordered >= outbox.size()) return;
    Bag all;
    for (const Message& message : outbox) all.add(message.port, message.value);
    all.sort();
    outbox.clear();
    for (const Message& message : all) outbox.push(message);
}

Atomic** end_of_run(Atomic** at, Atomic** end) {
    while (at != end && ++at != end && at[-1]->rank < (*at)->rank) continue;
    return at;
}

}  // namespace

Str shortened_name(const Model& model) {
    Str path = model.parent ? model.path() : model.name();
    return len(path).value <= 200 ? path : text(slice(path, {{}, Int{100}, {}}), "...", slice(path, {Int{-97}, {}, {}}));
}

Environment::Environment() : Atomic(outside, -1) {}

void Environment::start() {
    List<double> times;
    for (const Row& row : *rows) times->push(row.time);
    sort_by(rows, times, false);
    deadline = rows->empty() ? inf : rows[0].time;
}

void Environment::output() {
    for (; sent < rows.size() && rows[sent].time == now; ++sent) outbox.push({rows[sent].port, rows[sent].value, nullptr});
}

void Environment::internal() {
    ++steps;
    deadline = sent < rows.size() ? rows[sent].time : inf;
}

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

void Kernel::set_up(Model& root, bool classic) {
    models.push(&environment);
    unfold(root, models);
    current = nullptr;
    if (classic) ties.seat_all(root, models);
    schedule.make_room(models.size());
    for (Vector<Atomic*>& buffer : buffers) buffer.reserve(models.size());
    here = {};
    step_limit = instant_step_limit.value(steps_per_model * (models.size() - 1));
}

void Kernel::start() {
    for (Atomic* model : models) {
        current = model;
        model->start();
    }
    current = nullptr;
}

void Kernel::schedule_all() {
    environment.start();
    for (const Atomic* model : models) schedule.set(model->rank, model->deadline);
}

void Kernel::release_held(Atomic& model) {
    for (const Message& message : std::exchange(model.held, {})) outbox.push(message);
    --holders;
}

// In Parallel DEVS what is held now is sent in the next step, so two arenas take turns.
void Kernel::keep_held_messages() {
    earlier_messages.reset();
    std::swap(messages, earlier_messages);
}

Kernel::Active Kernel::deliver_all(Active active) {
    sort_outbox();
    if (tracing) recorder.sent(*static_cast<const Atomic*>(current));
    for (const Message *first = outbox.begin(), *end = first; first != outbox.end(); first = end) {
        while (end != outbox.end() && end->port == first->port) ++end;
        for (const Route* route = first->port->routes; route != first->port->routes + first->port->count; ++route) {
            for (const Message* message = first; message != end; ++message) deliver(*route, message->value, active);
        }
    }
    return active;
}

void Kernel::leave_root(const Port& port, const void* value) {
    show(outputs << (outputs.bytes.empty() ? "" : ", ") << "{\"time\": ", now);
    show(outputs << ", \"port\": ", port.name());
    port.info->show(outputs << ", \"value\": ", value);
    outputs << "}";
}

// A merge sort that takes the runs as they come: there are seldom more than two, the senders and the receivers.
void Kernel::put_in_order(Atomic** begin, Atomic** end) {
    for (Size merges = 2; merges > 1;) {
        merges = 0;
        for (Atomic** start = begin; start != end; ++merges) {
            Atomic **right = end_of_run(start, end), **stop = end_of_run(right, end);
            Atomic **left = buffers[2].begin(), **left_end = left;
            for (Atomic** at = start; at != right; ++at) *left_end++ = *at;
            while (left != left_end) *start++ = right != stop && (*right)->rank < (*left)->rank ? *right++ : *left++;
            start = stop;
        }
    }
}

// Notes the senders of the last steps before the limit: those are the loop. Returns false for Ctrl-C.
bool Kernel::watch(Size steps, Atomic** senders, Atomic** end) {
    const Size suspicious = step_limit - (step_limit / 2 < watched_steps ? step_limit / 2 : watched_steps);
    suspicious_steps = suspicious;
    if (is_interrupted(transitions())) return false;
    if (steps <= suspicious) return true;
    if (steps == suspicious + 1) clear(suspects);
    for (; senders != end; ++senders) set_item(suspects, Int{(*senders)->rank}, None{});
    if (steps <= step_limit) return true;
    List<Int> loop = to_list(keys(suspects));
    sort_by(loop, loop, false);
    Writer message;
    message << "time does not advance: more than " << grouped(step_limit) << " steps at time " << repr(now);
    for (Size at = 0; at < loop.size() && at < most_named; ++at) {
        message << (at ? ", " : ", in a zero-time loop of ") << shortened_name(*models[loop[at].value]);
    }
    if (loop.size() > most_named) message << " and " << grouped(loop.size() - most_named) << " more";
    here = models[loop[0].value]->definition->place;
    current = nullptr, has_started = false;
    stop(message.str().c_str(), instant_step_limit.hint().c_str());
}

}  // namespace devsmith
