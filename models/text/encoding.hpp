// Turns the bytes of a text file into UTF-8, and finds the ASCII spelling of typographic characters.
#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace surely {

// UTF-8 with "\n" line ends and no byte-order mark; nothing if the bytes are not text.
std::optional<std::string> decode_text(std::string_view bytes);

// The length of the valid UTF-8 character at the start of the text, or 0.
std::size_t character_length(std::string_view text);

// For one UTF-8 character, such as a minus sign or an arrow pasted from a PDF.
std::optional<std::string_view> ascii_spelling(std::string_view character);

// A certificate holds a fingerprint of the respelled text, so the table of ascii_spelling is fixed. The scanner reads
// these further characters where they stand. Each function gives the bytes that match at the start of the text, or 0.
std::size_t blank_length(std::string_view text);  // a space of any width, or a mark that takes no room
std::size_t typeset_length(std::string_view text, std::string_view token);  // the token as a page prints it

}  // namespace surely
