#pragma once

#include <filesystem>
#include <string>
#include <string_view>
#include <utility>

namespace monorun {

// An open file descriptor. Each failure throws std::system_error with the file's name and the system's
// reason.
class Descriptor {
 public:
  Descriptor(std::filesystem::path path, int flags);
  Descriptor(Descriptor&& other) noexcept
      : path_(std::move(other.path_)), number_(std::exchange(other.number_, -1)) {}
  Descriptor& operator=(Descriptor&&) = delete;
  ~Descriptor();

  [[nodiscard]] int number() const { return number_; }
  void write(std::string_view text) const;
  void write_at(std::size_t offset, std::string_view text) const;
  // Shorter than `size` only at the end of the file.
  [[nodiscard]] std::string read_at(std::size_t offset, std::size_t size) const;
  void sync() const;
  // Lets the disk begin, so that `sync` has less to wait for. An error shows there.
  void start_sync() const;
  // Claims the disk blocks of the whole file now, where the file system can.
  void reserve() const;
  // Lets the next read come from the disk or the server.
  void drop_cache() const;

 private:
  [[noreturn]] void fail(std::string_view action) const;

  std::filesystem::path path_;
  int number_;
};

// A file that is written under another name, and takes its own only once it is whole and on disk.
class Replacement {
 public:
  explicit Replacement(std::filesystem::path target);
  Replacement(const Replacement&) = delete;
  Replacement& operator=(const Replacement&) = delete;
  ~Replacement();

  static std::filesystem::path draft_of(const std::filesystem::path& target) {
    return target.string() + ".unfinished";
  }
  [[nodiscard]] std::filesystem::path draft() const { return draft_of(target_); }
  void commit() const;

 private:
  std::filesystem::path target_;
};

// A Replacement for text, written piece by piece.
class TextFile {
 public:
  explicit TextFile(const std::filesystem::path& target);
  void write(std::string_view text);
  void commit();

 private:
  Replacement replacement_;
  Descriptor file_;
  std::string pending_;
};

// False for what is only out of reach: behind a closed directory, or a link to a disk that is not mounted.
bool is_absent(const std::filesystem::path& path);

// The first line of a file, or nothing if it can't be read.
std::string first_line(const std::filesystem::path& path);

}  // namespace monorun
