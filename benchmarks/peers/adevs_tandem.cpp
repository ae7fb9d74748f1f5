// The tandem line in adevs. Usage: adevs_tandem SERVERS UNTIL
#include <cstdlib>
#include <deque>
#include <random>

#include "on_adevs.hpp"

using Message = adevs::PortValue<double>;
using Bag = adevs::Bag<Message>;
enum { in, out };

std::mt19937_64 generator(1);
double exponential(double mean) { return std::exponential_distribution<>(1 / mean)(generator); }

struct Source : adevs::Atomic<Message> {
    void delta_int() override {
        ++transitions;
        now += gap;
        gap = exponential(1.0);
    }
    void delta_ext(double, const Bag&) override {}
    void delta_conf(const Bag&) override {}
    void output_func(Bag& sent) override { sent.insert(Message(out, now + gap)); }
    double ta() override { return gap; }
    void gc_output(Bag&) override {}

    double now = 0, gap = exponential(1.0);
};

struct Server : adevs::Atomic<Message> {
    void delta_int() override {
        ++transitions;
        queue.pop_front();
        remaining = queue.empty() ? adevs_inf<double>() : exponential(0.8);
    }
    void delta_ext(double elapsed, const Bag& jobs) override {
        ++transitions;
        remaining = queue.empty() ? exponential(0.8) : remaining - elapsed;
        for (const Message& job : jobs) queue.push_back(job.value);
    }
    void delta_conf(const Bag& jobs) override {
        delta_int();
        delta_ext(0, jobs);
        --transitions;
    }
    void output_func(Bag& sent) override { sent.insert(Message(out, queue.front())); }
    double ta() override { return remaining; }
    void gc_output(Bag&) override {}

    std::deque<double> queue;
    double remaining = adevs_inf<double>();
};

struct Sink : adevs::Atomic<Message> {
    void delta_int() override {}
    void delta_ext(double elapsed, const Bag& jobs) override {
        ++transitions;
        now += elapsed;
        for (const Message& job : jobs) ++count, total += now - job.value;
    }
    void delta_conf(const Bag&) override {}
    void output_func(Bag&) override {}
    double ta() override { return adevs_inf<double>(); }
    void gc_output(Bag&) override {}

    long count = 0;
    double now = 0, total = 0;
};

int main(int, char** arguments) {
    adevs::Digraph<double> line;
    adevs::Atomic<Message>* last = new Source;
    line.add(last);
    for (int left = std::atoi(arguments[1]); left >= 0; --left) {
        adevs::Atomic<Message>* next = left ? static_cast<adevs::Atomic<Message>*>(new Server) : new Sink;
        line.add(next);
        line.couple(last, out, next, in);
        last = next;
    }
    simulate(line, std::atof(arguments[2]));
}
