#include <cstdlib>
#include <cstring>

#include "coupled.hpp"

namespace devsmith {

Size Limit::value(Size allowance) const {
    const char* text = std::getenv(variable);
    if (!text || !*text) return standard + allowance;
    if (text[std::strspn(text, "0123456789")] || std::strlen(text) > 18) {
        fail("%s must be a whole number of at most 18 digits, not %s", variable, repr(Str::lasting(text)).c_str());
    }
    return std::atoll(text);
}

Str Limit::hint() const {
    return text("if this is intended, raise the limit with the environment variable ", variable);
}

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
    for (Message* message = last; all.empty() || message != last;)
        order.push(all.size()), all.push(message = message->next);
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
    for (int at = 0; at < definition.port_count; ++at)
        ports[at] = {this, &definition.ports[at], {}, Port::unresolved, 0};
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
    if (!(0 <= elapsed && elapsed < inf))
        fail("elapsed must be finite and not negative, but is %s", repr(elapsed).c_str());
    return elapsed;
}

void Atomic::resume(std::uint32_t next, double delay, double elapsed) {
    state = next;
    if (delay >= 0 && elapsed > delay) {
        fail("elapsed (%s) is beyond the time advance (%s)", repr(elapsed).c_str(), repr(delay).c_str());
    }
    hold_for(next, delay >= 0 ? delay - elapsed : delay);
}

Str Atomic::situation() const { return state == no_state ? Str() : text("state '", state_name(), "'"); }

void Atomic::show_name(Writer& out, const char* name) { show_label(out, {name, name}, out.bytes.back() == '{'); }

}  // namespace devsmith
