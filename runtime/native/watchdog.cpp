// Stops a loop that never lets time advance.
#include "kernel.hpp"

namespace devsmith {
namespace {

constexpr Size watched_steps = 1000, most_named = 8;

}  // namespace

Str shortened_name(const Model& model) {
    Str path = model.parent ? model.path() : model.name();
    return len(path).value <= 200 ? path
                                  : text(slice(path, {{}, Int{100}, {}}), "...", slice(path, {Int{-97}, {}, {}}));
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
