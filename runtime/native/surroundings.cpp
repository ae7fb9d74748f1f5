#include "surroundings.hpp"

namespace devsmith {
namespace {

const Definition outside{"the outside input", {}, nullptr, 0, nullptr};

}  // namespace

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

void Sender::set_aside(const Port* port, const void* value) { outbox.push({port, value, nullptr}); }

Environment::Environment() : Atomic(outside, -1) {}

void Environment::start() {
    Vector<Size> order;
    while (order.size() < rows.size()) order.push(order.size());
    sort_indexes(order, rows.begin(), [](const void* all, Size a, Size b) {
        return static_cast<const Row*>(all)[a].time < static_cast<const Row*>(all)[b].time;
    });
    Vector<Row> sorted;
    for (Size at : order) sorted.push(rows[at]);
    rows.swap(sorted);
    deadline = rows.empty() ? inf : rows[0].time;
}

void Environment::send_rows() {
    for (; sent < rows.size() && rows[sent].time == now; ++sent)
        outbox.push({rows[sent].port, rows[sent].value, nullptr});
}

void Environment::internal() {
    ++steps;
    deadline = sent < rows.size() ? rows[sent].time : inf;
}

}  // namespace devsmith
