#include "input/bytes/zip.hpp"

#include <fmt/format.h>
#include <zip.h>

#include <algorithm>

#include "base/errors.hpp"
#include "base/text.hpp"
#include "input/bytes/encoding.hpp"

namespace monorun {
namespace {

[[noreturn]] void refuse_zip(const std::string& name, int code = ZIP_ER_INCONS) {
  if (code == ZIP_ER_MEMORY) throw std::bad_alloc();
  if (code == ZIP_ER_NOPASSWD || code == ZIP_ER_ENCRNOTSUPP || code == ZIP_ER_COMPNOTSUPP)
    throw InputError(
        fmt::format("{} is encrypted, or packed by a rare method. Save it with numpy.savez.", name));
  throw InputError(fmt::format("{} is a truncated or damaged zip archive. Copy or save it again.", name));
}

// The list of members stands at the end, which a pipe can't seek.
std::string read_whole(Bytes& bytes) {
  const std::uint64_t stated_size = bytes.stated_size();
  std::string content;
  content.reserve(std::min(stated_size, most_zip_bytes));
  std::string chunk(1U << 16U, '\0');
  while (const std::size_t count = bytes.read(chunk)) {
    if (std::max<std::uint64_t>(stated_size, content.size()) > most_zip_bytes) {
      throw InputError(
          fmt::format("{} holds over {}, which is the limit for .npz. Unzip it, and name the .npy file.",
                      bytes.name(), format_bytes(most_zip_bytes)));
    }
    content.append(chunk, 0, count);
  }
  return content;
}

struct ZipFile {
  explicit ZipFile(Bytes& bytes) : name(bytes.name()), content(read_whole(bytes)) {
    zip_source_t* const source = zip_source_buffer_create(content.data(), content.size(), 0, nullptr);
    if (source == nullptr) throw std::bad_alloc();
    handle.reset(zip_open_from_source(source, ZIP_RDONLY, nullptr));  // which then owns the source
    if (handle) return;
    zip_source_free(source);
    refuse_zip(name);
  }

  std::string name, content;
  std::unique_ptr<zip_t, decltype(&zip_discard)> handle{nullptr, zip_discard};
};

class MemberBytes : public Bytes {
 public:
  MemberBytes(std::shared_ptr<const ZipFile> archive, zip_uint64_t index)
      : Bytes(archive->name),
        archive_(std::move(archive)),
        member_(zip_fopen_index(archive_->handle.get(), index, 0), zip_fclose) {
    if (!member_) refuse_zip(name(), zip_error_code_zip(zip_get_error(archive_->handle.get())));
  }

 private:
  // libzip compares the checksum only when a read meets the end.
  std::size_t read_some(std::span<char> buffer) override {
    const zip_int64_t count = zip_fread(member_.get(), buffer.data(), buffer.size());
    if (count < 0) refuse_zip(name());
    return static_cast<std::size_t>(count);
  }

  std::shared_ptr<const ZipFile> archive_;
  std::unique_ptr<zip_file_t, decltype(&zip_fclose)> member_;
};

}  // namespace

std::string_view first_zip_member(std::string_view start) {
  if (!start.starts_with("PK\x03\x04") || start.size() < 30) return {};
  return start.substr(30, static_cast<unsigned char>(start[26]));
}

std::vector<ZipMember> read_zip(Bytes& bytes) {
  const auto archive = std::make_shared<const ZipFile>(bytes);
  std::vector<ZipMember> members(static_cast<std::size_t>(zip_get_num_entries(archive->handle.get(), 0)));
  for (std::size_t i = 0; i < members.size(); ++i) {
    const char* const name = zip_get_name(archive->handle.get(), i, ZIP_FL_ENC_RAW);
    if (name == nullptr) refuse_zip(archive->name);
    members[i] = {to_utf8(name), [archive, i] { return std::make_unique<MemberBytes>(archive, i); }};
  }
  return members;
}

}  // namespace monorun
