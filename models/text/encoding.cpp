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
  return text;
}

std::optional<std::string_view> ascii_spelling(std::string_view character) {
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
  if (found == spellings.end()) return {};
  return found->second;
}

std::size_t blank_length(std::string_view text) {
  if (text.empty()) return 0;
  if (text[0] == ' ' || (text[0] >= '\t' && text[0] <= '\r')) return 1;
  if (text[0] != '\xE2' || text.size() < 3) return 0;
  const unsigned code = 0x2000U | (text[1] & 0x3FU) << 6 | (text[2] & 0x3FU);
  const bool is_blank = code <= 0x200F || (code >= 0x202A && code <= 0x202E) || (code >= 0x205F && code <= 0x2060) ||
                        (code >= 0x2066 && code <= 0x2069);
  return is_blank ? 3 : 0;
}

std::size_t typeset_length(std::string_view text, std::string_view token) {
  static constexpr std::pair<std::string_view, std::string_view> forms[]{
      {"^", "ˆ"}, {"~", "˜"}, {"\\top", "⊤"}, {"\\Omega", "\u03A9"}, {"\\Omega", "\u2126"}, {"\\pi", "π"}};
  if (text.empty() || (text[0] & 0x80) == 0) return 0;
  for (const auto& [plain, typeset] : forms) {
    if (plain == token && text.starts_with(typeset)) return typeset.size();
  }
  return 0;
}

}  // namespace surely
