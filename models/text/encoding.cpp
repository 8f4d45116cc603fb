#include "models/text/encoding.hpp"

#include <iconv.h>

#include <algorithm>
#include <map>

namespace surely {
namespace {

std::optional<std::string> converted(std::string_view bytes, const char* encoding) {
  iconv_t converter = iconv_open("UTF-8", encoding);
  if (converter == reinterpret_cast<iconv_t>(-1)) return {};
  std::string input(bytes);
  std::string output(3 * bytes.size() + 4, '\0');
  char* from = input.data();
  char* to = output.data();
  std::size_t unread = input.size();
  std::size_t room = output.size();
  const bool failed = iconv(converter, &from, &unread, &to, &room) == static_cast<std::size_t>(-1);
  iconv_close(converter);
  if (failed) return {};
  output.resize(output.size() - room);
  return output;
}

bool is_utf8(std::string_view text) {
  while (const std::size_t length = character_length(text)) text.remove_prefix(length);
  return text.empty();
}

std::optional<std::string> as_utf8(std::string_view bytes) {
  using namespace std::string_view_literals;
  if (bytes.starts_with("\xFF\xFE\0\0"sv) || bytes.starts_with("\0\0\xFE\xFF"sv)) return converted(bytes, "UTF-32");
  if (bytes.starts_with("\xFF\xFE") || bytes.starts_with("\xFE\xFF")) return converted(bytes, "UTF-16");
  // Every language here starts with an ASCII character, whose zero byte gives away UTF-16 without a mark.
  if (bytes.size() >= 2 && bytes[0] == '\0') return converted(bytes, "UTF-16BE");
  if (bytes.size() >= 2 && bytes[1] == '\0') return converted(bytes, "UTF-16LE");
  if (is_utf8(bytes)) return std::string(bytes);
  auto western = converted(bytes, "WINDOWS-1252");
  return western ? western : converted(bytes, "ISO-8859-1");
}

std::string_view leading_character(std::string_view text) {
  return text.substr(0, std::max<std::size_t>(1, character_length(text)));
}

std::string_view ascii_spelling(std::string_view character) {
  static const std::map<std::string_view, std::string_view> spellings{
      {"\u00A0", " "},  {"\u2002", " "}, {"\u2003", " "}, {"\u2007", " "}, {"\u2009", " "},  {"\u202F", " "},
      {"\u3000", " "},  {"\u200B", ""},  {"\uFEFF", ""},  {"\u00AD", ""},  {"\u2028", "\n"}, {"\u2029", "\n"},
      {"\u0085", "\n"}, {"−", "-"},      {"–", "-"},      {"—", "-"},      {"‐", "-"},       {"‑", "-"},
      {"→", "->"},      {"⟶", "-->"},    {"↔", "<-->"},   {"⊸", "-o"},     {"‘", "'"},       {"’", "'"},
      {"′", "'"},       {"“", "\""},     {"”", "\""},     {"„", "\""},     {"≤", "<="},      {"≥", ">="},
      {"≠", "!="},      {"≔", ":="},     {"×", "*"},      {"∗", "*"},      {"⋅", "*"},       {"·", "*"},
      {"∕", "/"},       {"⁄", "/"},      {"⟨", "<"},      {"⟩", ">"},      {"∼", "~"},       {"ﬁ", "fi"},
      {"ﬂ", "fl"},      {"ﬀ", "ff"},     {"ﬃ", "ffi"},    {"ﬄ", "ffl"}};
  const auto found = spellings.find(character);
  return found == spellings.end() ? character : found->second;
}

}  // namespace

std::size_t character_length(std::string_view text) {
  if (text.empty()) return 0;
  const auto byte = [&](std::size_t i) { return static_cast<unsigned char>(text[i]); };
  const unsigned lead = byte(0);
  if (lead < 0x80) return 1;
  const std::size_t length = lead < 0xE0 ? 2 : lead < 0xF0 ? 3 : 4;
  if (lead < 0xC2 || lead > 0xF4 || text.size() < length) return 0;

  unsigned code = lead & (0xFFU >> (length + 1));
  for (std::size_t i = 1; i < length; ++i) {
    if ((byte(i) & 0xC0) != 0x80) return 0;
    code = code << 6 | (byte(i) & 0x3F);
  }

  const bool overlong = (length == 3 && code < 0x800) || (length == 4 && code < 0x10000);
  const bool surrogate = code >= 0xD800 && code <= 0xDFFF;
  return overlong || surrogate || code > 0x10FFFF ? 0 : length;
}

std::optional<std::string> decode_text(std::string_view bytes) {
  const auto decoded = as_utf8(bytes);
  if (!decoded || decoded->find('\0') != std::string::npos) return {};
  std::string_view rest = *decoded;
  while (rest.starts_with("\xEF\xBB\xBF")) rest.remove_prefix(3);
  if (rest.ends_with('\x1A')) rest.remove_suffix(1);  // the end-of-file mark of DOS

  std::string text;
  text.reserve(rest.size());
  for (std::size_t i = 0; i < rest.size(); ++i) {
    if (rest[i] != '\r') {
      text += rest[i];
    } else if (i + 1 == rest.size() || rest[i + 1] != '\n') {
      text += '\n';
    }
  }

  // In a file whose every line ends in a Unicode separator, that is the line end.
  for (const std::string_view separator : {"\u0085", "\u2028", "\u2029"}) {
    if (!text.ends_with(separator) || text.find('\n') != std::string::npos) continue;
    std::string lines;
    for (std::size_t at = 0, end = 0; at < text.size(); at = end + separator.size())
      lines.append(text, at, (end = text.find(separator, at)) - at) += '\n';
    return lines;
  }
  return text;
}

Character first_typeset_character(std::string_view text) {
  Character result;
  while (result.spelling.empty() && result.length < text.size()) {
    const std::string_view character = leading_character(text.substr(result.length));
    result = {ascii_spelling(character), result.length + character.size()};
  }
  return result;
}

std::string respelled(std::string_view text) {
  if (std::ranges::none_of(text, [](char c) { return (c & 0x80) != 0; })) return std::string(text);
  std::string result;
  for (Character next; !text.empty(); text.remove_prefix(next.length))
    result += (next = first_character(text)).spelling;
  return result;
}

std::size_t blank_length(std::string_view text) {
  if (text.empty()) return 0;
  if ((text[0] & 0x80) == 0) return text[0] == ' ' || (text[0] >= '\t' && text[0] <= '\r');

  // UTF-8 sorts as its code points do.
  const std::string_view c = leading_character(text), spelling = ascii_spelling(c);
  const bool is_blank = spelling.empty() || spelling == " " || spelling == "\n" || (c >= "\u2000" && c < "\u2010") ||
                        (c > "\u2029" && c < "\u202F") || (c >= "\u205F" && c <= "\u2060") ||
                        (c > "\u2065" && c < "\u206A");
  return is_blank ? c.size() : 0;
}

std::size_t spelled_length(std::string_view text, std::string_view token) {
  // These stand for a whole token, and are letters of other alphabets elsewhere.
  static constexpr std::pair<std::string_view, std::string_view> forms[]{
      {"^", "ˆ"}, {"~", "˜"}, {"\\top", "⊤"}, {"\\Omega", "\u03A9"}, {"\\Omega", "\u2126"}, {"\\pi", "π"}};
  if (text.empty() || ((text[0] & 0x80) == 0 && text[0] != token[0])) return 0;
  if (text.starts_with(token)) return token.size();
  for (const auto& [plain, typeset] : forms) {
    if (plain == token && text.starts_with(typeset)) return typeset.size();
  }

  std::size_t length = 0;
  while (!token.empty()) {
    const Character next = first_character(text.substr(length));
    if (next.spelling.empty() || !token.starts_with(next.spelling)) return 0;
    token.remove_prefix(next.spelling.size());
    length += next.length;
  }
  return length;
}

}  // namespace surely
