#pragma once

#include <string>
#include <string_view>

namespace monorun {

bool is_ascii(std::string_view bytes);

// Whether the byte is a letter of ASCII or lies beyond ASCII.
constexpr bool is_word_byte(char c) {
  const auto byte = static_cast<unsigned char>(c);
  return byte >= 0x80 || ((byte | 0x20U) >= 'a' && (byte | 0x20U) <= 'z');
}

// Makes any bytes valid UTF-8: a word that is not UTF-8 is read as Windows-1252. As each word is judged
// alone, an id gives the same text wherever it stands. The encoding is not guessed from statistics, because a
// table has too few letters for that: uchardet and ICU both misread a file whose only one is the µ of a unit.
std::string to_utf8(std::string_view bytes);

// Decodes up to the first invalid or incomplete character, and takes that much off `bytes`.
std::string take_decoded(std::string_view& bytes, const char* encoding);

// UTF-8 text with the blanks, minus signs and quotes of word processors made plain.
std::string plain_punctuation(std::string_view text);

}  // namespace monorun
