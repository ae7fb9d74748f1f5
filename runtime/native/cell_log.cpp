// The file of a cell log, and the choice of the space that fills it.
#include <cerrno>
#include <cstdio>
#include <cstring>

#include "kernel.hpp"

namespace devsmith {
namespace {

constexpr Size most_spaces_listed = 8;

Atomic* logged_space = nullptr;
std::FILE* log_file = nullptr;
const char* log_path = nullptr;

[[noreturn]] void cannot_log() {
    logged_space = nullptr, here = {}, current = nullptr, has_started = false;
    fail("cannot write the cell log %s: %s", log_path, std::strerror(errno));
}

Atomic* chosen_space(const Vector<Atomic*>& models, const Maybe<Str>& name) {
    const Str wanted = replace(name.value, " "_s, ""_s);
    Vector<Atomic*> spaces;
    Writer listed;
    for (Atomic* model : models) {
        if (!model->is_space()) continue;
        if (name.exists && model->path() == wanted) return model;
        if (spaces.size() < most_spaces_listed) listed << (spaces.empty() ? "" : ", ") << model->path();
        spaces.push(model);
    }
    if (spaces.empty()) fail("there is no cell space to log");
    if (!name.exists && spaces.size() == 1) return spaces[0];
    if (spaces.size() > most_spaces_listed) listed << ", ...";
    const Str hint = listed.bytes.empty() ? "leave out --space"_s : "choose one with --space: "_s + listed.str();
    if (name.exists) fail_with_hint(hint.c_str(), "there is no cell space '%s'", name.value.c_str());
    fail_with_hint(hint.c_str(), "there are several cell spaces");
}

}  // namespace

void open_cell_log(const Vector<Atomic*>& models, const Maybe<Str>& name, const char* path) {
    logged_space = chosen_space(models, name);
    log_file = std::fopen(log_path = path, "wb");
    if (!log_file) cannot_log();
    logged_space->start_log();
}

void write_cell_log(const Str& rows) {
    if (Size(std::fwrite(rows.c_str(), 1, rows.size(), log_file)) != rows.size()) cannot_log();
}

void close_cell_log() {
    if (!logged_space) return;
    std::exchange(logged_space, nullptr)->flush_log();
    if (std::fclose(log_file) != 0) cannot_log();
}

}  // namespace devsmith
