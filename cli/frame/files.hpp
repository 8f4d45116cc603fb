// Output that either arrives whole or is reported as lost.
#pragma once

#include <string>
#include <string_view>

namespace surely {

bool write_all(int descriptor, std::string_view text);  // sets errno on failure

bool is_special(const std::string& path);  // a device or a pipe, which is written in place and may block for ever

void require_writable(const std::string& path);  // throws as write_atomically would for its folder

// Writes beside the file and renames, so the path holds the old content or the new. Throws InputError.
void write_atomically(const std::string& path, std::string_view content);

bool takes_escapes(int descriptor);  // it is a terminal that can redraw a line
bool takes_colour(int descriptor);

}  // namespace surely
