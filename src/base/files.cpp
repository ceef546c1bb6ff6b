#include "base/files.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <fstream>
#include <system_error>

namespace monorun {

Descriptor::Descriptor(std::filesystem::path path, int flags)
    : path_(std::move(path)), number_(open(path_.c_str(), flags | O_CLOEXEC, 0666)) {
  if (number_ < 0) fail((flags & O_ACCMODE) == O_RDONLY ? "read" : "write");
}

Descriptor::~Descriptor() {
  if (number_ >= 0) close(number_);
}

void Descriptor::fail(std::string_view action) const {
  const int error = errno;
  throw std::system_error(error, std::generic_category(),
                          fmt::format("Cannot {} {}", action, path_.string()));
}

void Descriptor::write(std::string_view text) const {
  while (!text.empty()) {
    const ssize_t written = ::write(number_, text.data(), text.size());
    if (written < 0 && errno != EINTR) fail("write");
    if (written > 0) text.remove_prefix(static_cast<std::size_t>(written));
  }
}

void Descriptor::start_sync() const { sync_file_range(number_, 0, 0, SYNC_FILE_RANGE_WRITE); }

void Descriptor::write_at(std::size_t offset, std::string_view text) const {
  for (std::size_t done = 0; done < text.size();) {
    const ssize_t written =
        pwrite(number_, &text[done], text.size() - done, static_cast<off_t>(offset + done));
    if (written < 0 && errno != EINTR) fail("write");
    if (written > 0) done += static_cast<std::size_t>(written);
  }
}

std::string Descriptor::read_at(std::size_t offset, std::size_t size) const {
  std::string text(size, '\0');
  for (std::size_t done = 0; done < text.size();) {
    const ssize_t got = pread(number_, &text[done], size - done, static_cast<off_t>(offset + done));
    if (got < 0 && errno != EINTR) fail("read");
    if (got == 0) text.resize(done);
    if (got > 0) done += static_cast<std::size_t>(got);
  }
  return text;
}

void Descriptor::sync() const {
  // EINVAL: the file system has nothing to sync.
  if (fdatasync(number_) != 0 && errno != EINVAL) fail("save");
}

void Descriptor::reserve() const {
  struct stat status {};
  if (fstat(number_, &status) != 0) fail("read");
  if (fallocate(number_, 0, 0, status.st_size) != 0 && (errno == ENOSPC || errno == EDQUOT))
    fail("find room for");
}

void Descriptor::drop_cache() const { posix_fadvise(number_, 0, 0, POSIX_FADV_DONTNEED); }

Replacement::Replacement(std::filesystem::path target) : target_(std::move(target)) {
  unlink(draft().c_str());
}

Replacement::~Replacement() { unlink(draft().c_str()); }

void Replacement::commit() const {
  Descriptor(draft(), O_WRONLY).sync();
  std::filesystem::rename(draft(), target_);
  Descriptor(std::filesystem::absolute(target_).parent_path(), O_RDONLY).sync();
}

TextFile::TextFile(const std::filesystem::path& target)
    : replacement_(target), file_(replacement_.draft(), O_WRONLY | O_CREAT) {}

void TextFile::write(std::string_view text) {
  if (pending_.size() + text.size() <= (1U << 16U)) {
    pending_ += text;
    return;
  }
  file_.write(std::exchange(pending_, {}));
  file_.write(text);
  if (text.size() > (1U << 16U)) file_.start_sync();
}

void TextFile::commit() {
  file_.write(std::exchange(pending_, {}));
  replacement_.commit();
}

bool is_absent(const std::filesystem::path& path) {
  std::error_code ignored;
  return std::filesystem::symlink_status(path, ignored).type() == std::filesystem::file_type::not_found;
}

std::string first_line(const std::filesystem::path& path) {
  std::string line;
  std::getline(std::ifstream(path), line);
  return line;
}

}  // namespace monorun
