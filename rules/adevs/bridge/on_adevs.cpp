#include "on_adevs.hpp"

#include <algorithm>
#include <map>
#include <tuple>
#include <vector>

namespace devsmith::on_adevs {

using Devs = adevs::Devs<IO>;
using Events = adevs::Bag<adevs::Event<IO>>;

// Who takes part in the present step, in the order in which adevs calls them.
struct Participants {
    std::vector<devsmith::Atomic*> senders, changed;
    Recorder* recorder = nullptr;
};

inline Participants participants;

namespace {

const void* own_copy(const Port& port, const void* content) {
    return port.info->copy ? port.info->copy(nullptr, content) : content;
}

const void* mapped(const Step* map, const void* content) {
    return map ? map->apply(map->closure, mapped(map->next, content)) : content;
}

bool ends_a_route(const Port& port) {
    return port.info->direction == PortInfo::input ? port.host->kind == Part::atomic : !port.host->parent;
}

// Empties `outbox`, which has what `sender` sends.
template <class Send>
void pack_outbox(const devsmith::Atomic& sender, Send send) {
    sort_outbox();
    if (tracing) participants.recorder->sent(sender);
    Size number = 0;
    for (const Message& message : outbox)
        send(IO(message.port, {message.value, nullptr, message.port, &sender, number++}));
    outbox.clear();
}

// Orders what came to one receiver by sender, by the sender's port, by route, and last by message. adevs follows the
// couplings in their order, so the nth copy of a message to arrive came by the nth route.
devsmith::Bag unpack(const Bag& bag) {
    struct Arrival {
        const IO* io;
        Size first_of_port, route;
    };
    static std::vector<Arrival> arrivals;
    arrivals.clear();
    for (const IO& io : bag) arrivals.push_back({&io, io.value.number, 0});
    if (arrivals.size() > 1) {
        std::stable_sort(arrivals.begin(), arrivals.end(), [](const Arrival& a, const Arrival& b) {
            return std::tie(a.io->value.sender->rank, a.io->value.number) <
                   std::tie(b.io->value.sender->rank, b.io->value.number);
        });
        for (std::size_t at = 1; at < arrivals.size(); ++at) {
            const Parcel &parcel = arrivals[at].io->value, &previous = arrivals[at - 1].io->value;
            if (parcel.origin == previous.origin) arrivals[at].first_of_port = arrivals[at - 1].first_of_port;
            if (parcel.origin == previous.origin && parcel.number == previous.number)
                arrivals[at].route = arrivals[at - 1].route + 1;
        }
        std::stable_sort(arrivals.begin(), arrivals.end(), [](const Arrival& a, const Arrival& b) {
            return std::tie(a.io->value.sender->rank, a.first_of_port, a.route) <
                   std::tie(b.io->value.sender->rank, b.first_of_port, b.route);
        });
    }
    devsmith::Bag result;
    for (const Arrival& arrival : arrivals) result.add(arrival.io->port, arrival.io->value.content);
    return result;
}

}  // namespace

// A Digraph whose couplings can have maps. A message is copied and mapped at the end of its route, so receivers share
// nothing, and a map that leads nowhere never runs.
class Digraph final : public adevs::Digraph<Parcel, const Port*> {
public:
    static Devs* of(Model& model) {
        if (model.kind == Part::atomic) return static_cast<Atomic*>(&model);
        return static_cast<Coupled&>(model).digraph;
    }

    void connect(const Port* source, const Port* target, const Step* map) {
        couple(of(*source->host), source, of(*target->host), target);
        maps[source].push_back(map);
    }

    void route(const IO& x, Devs* model, Events& receivers) override {
        adevs::Digraph<Parcel, const Port*>::route(x, model, receivers);
        if (receivers.empty()) return;
        auto next_map = maps[x.port].begin();
        for (adevs::Event<IO>& event : receivers) {
            Parcel& parcel = event.value.value;
            if (const Step* map = *next_map++) parcel.maps = messages.make<Step>(map->apply, map->closure, parcel.maps);
            if (!ends_a_route(*event.value.port)) continue;
            current = parcel.sender;
            parcel.content = mapped(parcel.maps, own_copy(*parcel.origin, parcel.content));
        }
    }

private:
    std::map<const Port*, std::vector<const Step*>> maps;  // one for each coupling from the port
};

Sender Atomic::begin_output() {
    current = this;
    is_sender = held.last || times_out();
    if (is_sender) participants.senders.push_back(this);
    if (held.last) {
        for (const Message& message : std::exchange(held, {})) outbox.push(message);
    }
    return {};
}

void Atomic::end_output(const Sender& sender, Bag& yb) {
    if (sender.port) Sender::set_aside(sender.port, sender.value);
    pack_outbox(*this, [&](const IO& io) { yb.insert(io); });
}

void Atomic::begin_transition() {
    current = this;
    if (is_sender) participants.changed.push_back(this);
}

devsmith::Bag Atomic::begin_transition(const Bag& xb) {
    current = this;
    participants.changed.push_back(this);
    devsmith::Bag inputs = unpack(xb);
    // The trace is written after the step, by when scripts may have changed what they received.
    if (tracing) {
        for (const Message& message : inputs) inbox.add(message.port, own_copy(*message.port, message.value));
    }
    if (xb.size() > 1) inputs.sort();
    return inputs;
}

// adevs adds this to the clock, and the sum may round to a neighbour of the deadline. Then the model stops on the way:
// from half the deadline on, the difference is exact.
double Atomic::time_advance() const {
    if (held.last) return 0;
    if (deadline == inf) return adevs_inf<double>();
    return now + remaining() == deadline ? remaining() : deadline / 2;
}

Coupled::Coupled(const Definition& definition, bool selects)
    : devsmith::Coupled(definition, selects), digraph(make<Digraph>()) {}

None Coupled::add(const char* path, Model* model) {
    digraph->add(Digraph::of(*model));
    return devsmith::Coupled::add(path, model);
}

None Coupled::add(Holder* array, const Key& index, Model* model) {
    digraph->add(Digraph::of(*model));
    return devsmith::Coupled::add(array, index, model);
}

None Coupled::connect(Port* source, Port* target, const Step* map) {
    devsmith::Coupled::connect(source, target, map);
    digraph->connect(source, target, map);
    return {};
}

}  // namespace devsmith::on_adevs
