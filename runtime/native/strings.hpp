// The methods of str. Indexes count code points; letter case and classes are known for ASCII only.
#pragma once

#include "sequences.hpp"

namespace devsmith {

Int len(const Str& text);
List<Str> characters(const Str& text);
Str item(const Str& text, Int index);
Str slice(const Str& text, const Slice& part);
Str repeat(const Str& text, Int times);
Str chr(Int point);
Int ord(const Str& character);

bool contains(const Str& text, const Str& part);
bool startswith(const Str& text, const Str& part);
bool endswith(const Str& text, const Str& part);
Int find(const Str& text, const Str& part, Int from = Int{0});
Int rfind(const Str& text, const Str& part);
Int index_of(const Str& text, const Str& part, Int from = Int{0});
Int count(const Str& text, const Str& part);

Str strip(const Str& text, const Maybe<Str>& unwanted = {});
Str lstrip(const Str& text, const Maybe<Str>& unwanted = {});
Str rstrip(const Str& text, const Maybe<Str>& unwanted = {});
Str removeprefix(const Str& text, const Str& part);
Str removesuffix(const Str& text, const Str& part);
Str replace(const Str& text, const Str& old, const Str& instead, Int most = Int{-1});
Str join(const Str& separator, const List<Str>& parts);
List<Str> split(const Str& text, const Maybe<Str>& separator = {}, Int most = Int{-1});
Tuple<Str, Str, Str> partition(const Str& text, const Str& separator);
Tuple<Str, Str, Str> rpartition(const Str& text, const Str& separator);

Str ljust(const Str& text, Int width, const Str& fill = " "_s);
Str rjust(const Str& text, Int width, const Str& fill = " "_s);
Str center(const Str& text, Int width, const Str& fill = " "_s);
Str zfill(const Str& text, Int width);

Str upper(const Str& text), lower(const Str& text), capitalize(const Str& text), title(const Str& text);
bool is_digit(const Str& text), is_alpha(const Str& text), is_alnum(const Str& text), is_space(const Str& text);
bool is_upper(const Str& text), is_lower(const Str& text);

// An f-string.
template <class... Parts>
Str text(const Parts&... parts) {
    Writer out;
    (out << ... << parts);
    return out.str();
}

}  // namespace devsmith
