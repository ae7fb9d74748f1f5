#include "any.hpp"

#include <cstring>

namespace devsmith {

void mismatch(const char* type, const Str& shown, const Str& declared) {
    const char* hint = declared == "int"_s && !std::strcmp(type, "float") ? "use int(...), round(...) or //" : nullptr;
    Str what = shown == "None"_s ? shown : "the "_s + Str::lasting(type) + " "_s + shown;
    fail_with_hint(hint, "got %s where %s is declared", what.c_str(), declared.c_str());
}

Any::Any() = default;
Any::Any(const Any& other) : box(other.box) {
    if (box) ++box->references;
}
Any& Any::operator=(Any other) { return std::swap(box, other.box), *this; }
[[gnu::noinline]] Any::~Any() {
    if (box && --box->references == 0) delete box;
}

Any Any::of(Number value) { return Any(new BoxOf<Number>(value)); }
Any Any::of(const Str& value) { return Any(new BoxOf<Str>(value)); }

bool Any::is_sequence() const { return is("list") || is("deque") || is("tuple") || is("range"); }
bool Any::is(const char* type) const { return !std::strcmp(type_name(*this), type); }
const char* type_name(const Any& any) { return any.box ? any.box->name() : "NoneType"; }
bool truth(const Any& any) { return any.box && any.box->is_true(); }
Hash hash(const Any& any) {
    if (any.is("tuple")) return hash(as<Series<Any>>(any));
    return any.box ? any.box->hashed() : 0;
}
void show(Writer& out, const Any& any) { any.box ? any.box->write(out) : show(out, None{}); }
Str to_str(const Any& any) { return any.holding<Str>() ? *any.holding<Str>() : repr(any); }
Any isolate(const Any& any) { return any.box ? any.box->isolated() : any; }

Str format(const Any& any, const Str& specification) {
    if (const Number* number = any.holding<Number>()) return format(*number, specification);
    if (any.is("str") || !specification.size()) return format(to_str(any), specification);
    fail("TypeError: unsupported format string passed to %s.__format__", type_name(any));
}

bool equal(const Any& a, const Any& b) {
    if (!a.box || !b.box) return a.box == b.box;
    if (a.box->type() == b.box->type()) return a.box->equals(*b.box);
    if (!a.is(type_name(b))) return false;
    if (a.is("dict")) return equal(as<Dict<Any, Any>>(a), as<Dict<Any, Any>>(b));
    return equal(a.box->items(), b.box->items());
}

bool holds(const Any& a, Relation relation, const Any& b) {
    if (a.holding<Number>() && b.holding<Number>()) return holds(as<Number>(a), relation, as<Number>(b));
    if (a.is("str") && b.is("str")) return holds(to_str(a), relation, to_str(b));
    if (a.is_sequence() && a.is(type_name(b))) return holds(a.box->items(), relation, b.box->items());
    unordered(relation, type_name(a), type_name(b));
}

Any attribute(const Any& any, const char* name) {
    Any found;
    if (!any.box || !any.box->field(name, found)) {
        fail("AttributeError: '%s' object has no attribute '%s'", type_name(any), name);
    }
    return found;
}

Number numeric(const Any& any, const char* complaint) {
    if (const Number* number = any.holding<Number>()) return *number;
    fail("%s", replace(Str::lasting(complaint), "NoneType"_s, Str::lasting(type_name(any))).c_str());
}

Any operator+(const Any& a, const Any& b) {
    if (a.holding<Number>() && b.holding<Number>()) return Any::of(as<Number>(a) + as<Number>(b));
    if (a.is("str") && b.is("str")) return Any::of(to_str(a) + to_str(b));
    if (a.is("list") && b.is("list")) return Any::of(concatenate(contents(a), contents(b)));
    if (a.is("tuple") && b.is("tuple")) return Any::of(as<Series<Any>>(concatenate(contents(a), contents(b))));
    fail("TypeError: unsupported operand type(s) for +: '%s' and '%s'", type_name(a), type_name(b));
}

List<Any> contents(const Any& any) {
    if (any.is("str")) return as<List<Any>>(characters(to_str(any)));
    if (any.is("dict")) return slice(any.box->items(), {{}, {}, Int{2}});
    if (!any.is_sequence()) fail("TypeError: '%s' object is not iterable", type_name(any));
    return any.box->items();
}

Int len(const Any& any) {
    if (!any.is_sequence() && !any.is("str") && !any.is("dict")) {
        fail("TypeError: object of type '%s' has no len()", type_name(any));
    }
    return len(contents(any));
}

Any item(const Any& any, const Any& index) {
    if (any.is("dict")) return item(as<Dict<Any, Any>>(any), index);
    if (any.is("str")) return Any::of(item(to_str(any), as<Int>(index)));
    if (!any.is_sequence()) fail("TypeError: '%s' object is not subscriptable", type_name(any));
    List<Any> all = contents(any);
    if (!contains(range(-len(all), len(all)), as<Int>(index)))
        fail("IndexError: %s index out of range", type_name(any));
    return item(all, as<Int>(index));
}

}  // namespace devsmith
