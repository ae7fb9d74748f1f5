// The event loop, for both formalisms. It is compiled with each model, whose behaviour it calls directly.
#pragma once

#include "schedule.hpp"
#include "surroundings.hpp"

namespace devsmith {

class Kernel {
public:
    enum Ending { finished, stopped, interrupted };

    void set_up(Model& root, bool classic);
    void start();
    void schedule_all();
    Size transitions() const { return counted - environment.steps; }

    template <class Experiment>
    Ending run(Experiment& experiment, double until);

    Environment environment;
    Vector<Atomic*> models;
    Recorder recorder;
    Writer outputs{Writer::json};

private:
    // The models that take part in a step: the senders, then the receivers as they are reached.
    struct Active {
        void begin_with(Atomic* sender) {
            sender->is_sender = true;
            *begin = sender;
            end = begin + 1;
        }

        Atomic **begin, **end;
        bool is_in_order;
    };

    template <class Experiment>
    void send(Atomic& model, Active& active);
    template <class Experiment>
    void transition(Atomic& model);

    [[gnu::always_inline]] void deliver(const Route& route, const void* value, Active& active) {
        for (const Step* step = route.steps; step; step = step->next) value = step->apply(step->closure, value);
        Atomic* receiver = route.receiver;
        if (!receiver) return leave_root(*route.target, value);
        if (const Message* last = receiver->inbox.last) {
            receiver->is_shuffled |= route.target->comes_before(*last->port);
        } else if (!receiver->is_sender) {
            active.is_in_order &= active.end[-1]->rank < receiver->rank;
            *active.end++ = receiver;
        }
        receiver->inbox.add(route.target, value);
    }

    Active deliver_all(Active active);
    void leave_root(const Port& port, const void* value);
    void release_held(Atomic& model);
    void put_in_order(Atomic** begin, Atomic** end);
    void keep_held_messages();
    bool watch(Size steps, Atomic** senders, Atomic** end);

    Schedule schedule;
    Ties ties;
    Vector<Atomic*> buffers[3];
    Arena earlier_messages;
    Size counted = 0, step_limit = 0;
    Dict<Int, None> suspects;
};

template <class Experiment>
[[gnu::always_inline]] inline void Kernel::send(Atomic& model, Active& active) {
    current = &model;
    if (model.held.last) release_held(model);
    Sender sender;
    if (model.times_out()) Experiment::visit(model, [&](auto& own) { own.output(sender); });
    if (!outbox.empty() || tracing) {
        if (sender.port) Sender::set_aside(sender.port, sender.value);
        active = deliver_all(active);
    } else if (sender.port) {
        const Route* route = sender.port->routes;
        for (std::uint32_t left = sender.port->count; left > 0; --left) deliver(*route++, sender.value, active);
    }
}

template <class Experiment>
[[gnu::always_inline]] inline void Kernel::transition(Atomic& model) {
    current = &model;
    if (tracing) recorder.received(model);
    if (model.is_shuffled) model.inbox.sort(), model.is_shuffled = false;
    const Bag inputs = std::exchange(model.inbox, {});
    const bool times_out = model.times_out() && !(Experiment::classic && inputs.last);
    Experiment::visit(model, [&](auto& own) {
        if constexpr (std::decay_t<decltype(own)>::is_external_first) {
            own.restarted = false;
            if (inputs.last) own.external(inputs);
            if (times_out && !own.restarted) own.internal();
        } else {
            if (times_out) own.internal();
            if (inputs.last) own.external(inputs);
        }
    });
    if (tracing) recorder.changed(model);
}

template <class Experiment>
Kernel::Ending Kernel::run(Experiment& experiment, double until) {
    // Models that are due again at this instant never enter the schedule: they wait in `again`, or in `ties`.
    Active active{buffers[0].begin(), nullptr, true};
    Atomic **again = buffers[1].begin(), **again_end = again;
    for (Size steps = 0;;) {
        if (Experiment::classic ? ties.empty() : again == again_end) {
            current = nullptr;
            if (Experiment::has_stop_when && steps > 0 && experiment.stop_when()) return stopped;
            const double time = schedule.first_time();
            if (time > until || time == inf) return finished;
            now = time;
            steps = 0;
            if (!schedule.is_tied()) {
                active.begin_with(models[schedule.winner()]);
            } else {
                active.end = schedule.list_first(models.begin(), active.begin);
                while (Experiment::classic && active.end != active.begin) {
                    schedule.set((*--active.end)->rank, inf);
                    ties.set(**active.end, true);
                    (*active.end)->is_sender = false;
                }
            }
        } else if (!Experiment::classic) {
            active.end = std::exchange(again_end, active.begin);
            std::swap(active.begin, again);
        }
        if (Experiment::classic && !ties.empty()) active.begin_with(ties.take_first());
        Atomic** const senders_end = active.end;
        if (++steps > suspicious_steps && !watch(steps, active.begin, senders_end)) return interrupted;

        active.is_in_order = true;
        for (Atomic** sender = active.begin; sender != senders_end; ++sender) send<Experiment>(**sender, active);
        if (!active.is_in_order) put_in_order(active.begin + Experiment::classic, active.end);

        for (Atomic** next = active.begin; next != active.end; ++next) {
            Atomic& model = **next;
            transition<Experiment>(model);
            const bool is_due = model.held.last || model.times_out();
            model.is_sender = is_due && !Experiment::classic;
            schedule.set(model.rank, is_due ? inf : model.deadline);
            if (Experiment::classic) {
                ties.set(model, is_due);
            } else if (is_due) {
                *again_end++ = &model;
            }
        }
        counted += active.end - active.begin;
        if (holders == 0) {
            messages.reset();
        } else if (!Experiment::classic) {
            keep_held_messages();
        }
    }
}

}  // namespace devsmith
