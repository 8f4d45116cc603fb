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

struct Character {
  std::string_view spelling;  // in ASCII if it has such a spelling, as a pasted minus sign or arrow does
  std::size_t length = 0;     // in the text
};

// Characters that take no room, such as a soft hyphen, count with the one after them. At the end the spelling is empty.
Character first_typeset_character(std::string_view text);
inline Character first_character(std::string_view text) {
  return !text.empty() && (text[0] & 0x80) == 0 ? Character{text.substr(0, 1), 1} : first_typeset_character(text);
}

// With every character so spelled. It is for one token, or for a value that can hold no comment and no quotation.
// Certificates hold a fingerprint of a model in this form, so the spellings are fixed for good.
std::string respelled(std::string_view text);

// Each of these gives the bytes that match at the start of the text, or 0.
std::size_t blank_length(std::string_view text);  // a space of any width, or a mark that takes no room
std::size_t spelled_length(std::string_view text, std::string_view token);  // the token, typed or as a page prints it

}  // namespace surely
