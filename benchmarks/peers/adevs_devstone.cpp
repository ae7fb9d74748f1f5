// DEVStone HI in adevs. Usage: adevs_devstone WIDTH DEPTH
#include <cstdlib>

#include "on_adevs.hpp"

using Message = adevs::PortValue<int>;
using Bag = adevs::Bag<Message>;
using Network = adevs::Digraph<int>;
enum { in, out };

// One that starts active is the trigger.
struct Stone : adevs::Atomic<Message> {
    explicit Stone(bool active = false) : active(active) {}
    void delta_int() override { ++transitions, active = false; }
    void delta_ext(double, const Bag&) override { ++transitions, active = true; }
    void delta_conf(const Bag&) override { ++transitions, active = true; }
    void output_func(Bag& sent) override { sent.insert(Message(out, 0)); }
    double ta() override { return active ? 0 : adevs_inf<double>(); }
    void gc_output(Bag&) override {}

    bool active;
};

Network* level(int width, int depth) {
    auto* network = new Network;
    Network::Component* inner = depth > 1 ? static_cast<Network::Component*>(level(width, depth - 1)) : new Stone;
    network->add(inner);
    network->couple(network, in, inner, in);
    network->couple(inner, out, network, out);
    Stone* last = nullptr;
    for (int made = 1; depth > 1 && made < width; ++made) {
        auto* stone = new Stone;
        network->add(stone);
        network->couple(network, in, stone, in);
        if (last) network->couple(last, out, stone, in);
        last = stone;
    }
    return network;
}

int main(int, char** arguments) {
    Network bench;
    auto* trigger = new Stone(true);
    Network* top = level(std::atoi(arguments[1]), std::atoi(arguments[2]));
    bench.add(trigger);
    bench.add(top);
    bench.couple(trigger, out, top, in);
    simulate(bench, 1.0);
}
