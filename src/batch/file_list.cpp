#include "batch/file_list.hpp"

#include <fmt/format.h>
#include <glob.h>

#include <algorithm>
#include <set>

#include "base/errors.hpp"
#include "base/files.hpp"
#include "base/text.hpp"
#include "batch/path_pattern.hpp"
#include "store/study_file.hpp"

namespace monorun {
namespace {

namespace fs = std::filesystem;

// Taking out `..` would lead elsewhere behind a link.
std::string tidied(const fs::path& path) {
  fs::path tidy;
  for (const fs::path& part : path) {
    if (part != "." && !part.empty()) tidy /= part;
  }
  return tidy.empty() ? "." : tidy.string();
}

// A dose may be written as .5uM.
bool is_hidden(const std::string& name) { return name.starts_with('.') && (name[1] < '0' || name[1] > '9'); }

std::vector<std::string> expanded(const std::string& pattern) {
  glob_t found{};
  glob(pattern.c_str(), GLOB_BRACE | GLOB_TILDE | GLOB_NOSORT, nullptr, &found);
  std::vector<std::string> paths(found.gl_pathv, found.gl_pathv + found.gl_pathc);
  globfree(&found);
  return paths;
}

class Lister {
 public:
  explicit Lister(const fs::path& results) : results_(fs::weakly_canonical(results, ignored_)) {}

  void add_input(const std::string& input) {
    if (input == "-")
      throw InputError("A batch reads files, and not standard input. Use `monorun estimate -`.");
    if (!is_absent(input) || input.find_first_of(wildcards) == std::string::npos) return add(tidied(input));
    const std::size_t before = names_.size() + repeats_;
    if (const std::size_t any = input.find("**"); any == std::string::npos) {
      for (const std::string& path : expanded(input)) add_found(tidied(path));
    } else {
      const std::size_t slash = input.rfind('/', any) + 1;
      const PathPattern rest(input.substr(slash), PathPattern::Fit::whole);
      for (const std::string& folder : expanded(slash == 0 ? "./" : input.substr(0, slash))) {
        filter_ = [&,
                   start = tidied(folder) == "." ? 0 : tidied(folder).size() + 1](const std::string& path) {
          return rest.match(path.substr(std::min(start, path.size()))).has_value();
        };
        add(tidied(folder));
      }
      filter_ = {};
    }
    if (names_.size() + repeats_ == before)
      throw InputError(fmt::format("No file fits {}. Check the pattern, and the folder that you are in.",
                                   in_quotes(input)));
  }

  std::vector<std::string> finish(const std::string& first_input) {
    if (std::ranges::all_of(names_, [](const std::string& name) { return is_absent(name); })) {
      throw InputError(fmt::format("{} {}. Name files, folders or patterns that hold the data.",
                                   in_quotes(first_input),
                                   is_absent(first_input) ? "does not exist" : "holds no files"));
    }
    std::ranges::sort(names_);
    return std::move(names_);
  }

 private:
  void add(const std::string& path) { fs::is_directory(path, ignored_) ? add_folder(path) : add_file(path); }

  // What no one has named is passed over if it can't be data.
  void add_found(const std::string& path) {  // NOLINT(misc-no-recursion): as deep as the folders
    const fs::path name = fs::path(path).filename();
    const fs::file_status status = fs::status(path, ignored_);
    if (is_hidden(name) || name == "__MACOSX" || fs::is_other(status)) return;
    const fs::path folder = fs::is_directory(status) ? fs::path(path) : fs::path(path).parent_path();
    if (!holds_results(folder)) fs::is_directory(status) ? add_folder(path) : add_file(path);
  }

  void add_folder(const std::string& folder) {  // NOLINT(misc-no-recursion)
    const fs::path real = fs::canonical(folder, ignored_);
    if (std::ranges::count(open_folders_, real) > 0) return;  // a link that leads back
    std::error_code error;
    std::vector<std::string> paths;
    for (fs::directory_iterator next(folder, error); !error && next != fs::directory_iterator();
         next.increment(error))
      paths.push_back(tidied(next->path()));
    if (error) return add_file(folder);
    std::ranges::sort(paths);
    open_folders_.push_back(real);
    for (const std::string& path : paths) add_found(path);
    open_folders_.pop_back();
  }

  void add_file(const std::string& path) {
    if (filter_ && !filter_(path)) return;
    const std::string place = real_folder(fs::path(path).parent_path()) / fs::path(path).filename();
    if (!places_.insert(std::hash<std::string>{}(place)).second) return void(++repeats_);
    names_.push_back(path);
    if (static_cast<double>(names_.size()) <= most_points) return;
    throw InputError(fmt::format("There are over {:.0f} files, which is the limit. Split them into batches.",
                                 most_points));
  }

  const fs::path& real_folder(const fs::path& folder) {
    if (folder != last_folder_ || last_real_.empty()) {
      last_folder_ = folder;
      last_real_ = fs::weakly_canonical(folder.empty() ? "." : folder, ignored_);
      last_holds_results_ = last_real_ == results_ || (fs::exists(study_path(last_real_), ignored_) &&
                                                       fs::exists(last_real_ / "summary.csv", ignored_));
    }
    return last_real_;
  }

  bool holds_results(const fs::path& folder) {
    real_folder(folder);
    return last_holds_results_;
  }

  std::error_code ignored_;
  fs::path results_, last_folder_, last_real_;
  bool last_holds_results_ = false;
  std::function<bool(const std::string&)> filter_;
  std::vector<fs::path> open_folders_;
  std::set<std::size_t> places_;
  std::size_t repeats_ = 0;
  std::vector<std::string> names_;
};

}  // namespace

std::vector<std::string> list_files(std::span<const std::string> inputs, const fs::path& results) {
  Lister lister(results);
  std::error_code ignored;
  for (const std::string& input : inputs) {
    if (fs::equivalent(input, results, ignored))
      throw InputError(
          fmt::format("{} holds the data. Give the results a folder of their own.", in_quotes(input)));
    lister.add_input(input);
  }
  return lister.finish(inputs[0]);
}

}  // namespace monorun
