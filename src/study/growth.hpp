#pragma once

#include <filesystem>
#include <optional>
#include <vector>

#include "store/study_file.hpp"
#include "study/study.hpp"

namespace monorun {

// The study in the directory. Throws InputError, naming the key, if running `study` would alter or drop one
// of its results.
StudyFile open_to_extend(const Study& study, const Layout& layout, const std::filesystem::path& directory);

// Throws the InputError for a change that would lose results.
[[noreturn]] void refuse_change(const std::filesystem::path& directory, const std::string& change,
                                std::string_view mend = "Change that back");

// For each point of the layout, the first of the other's that differs only in axes that share their work.
std::vector<PathIndex> families_among(const Layout& layout, const Layout& other);

// Gives a layout with room for each point at least that of the stored study.
void keep_room(const Layout& stored, Layout& layout);

// Whether the two have the same paths in the same places.
bool same_shape(const Layout& a, const Layout& b);

// The finished paths of an earlier study that a grown one takes over.
class Inheritance {
 public:
  Inheritance(const StudyFile& earlier, const Layout& layout);

  [[nodiscard]] std::optional<PathIndex> earlier_index(PathIndex path) const;
  // Copies those of the paths that are inherited, unless it has to stop.
  void copy(Paths paths, const StudyFile& to, const KeepGoing& keep_going) const;

 private:
  const StudyFile& earlier_;
  const Layout& layout_;
  std::vector<std::uint8_t> done_;
  std::vector<std::optional<PathIndex>> earlier_point_;
};

}  // namespace monorun
