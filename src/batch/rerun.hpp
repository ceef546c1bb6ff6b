#pragma once

#include "store/study_file.hpp"
#include "study/study.hpp"

namespace monorun {

// What a batch finds in its directory.
struct Rerun {
  bool starts_anew = false;  // as no stored file has results, which other options may mend
  bool retries = false;      // the files that failed for no fault of their own
  std::vector<std::string> remarks;
};

// Throws InputError where going on would lose results.
Rerun compare_with_stored(const Study& study, const std::filesystem::path& directory);

// Among the finished ones.
std::vector<PathIndex> files_to_retry(const StudyFile& file);

}  // namespace monorun
