#include "input/bytes/zip.hpp"

#include <fmt/format.h>
#include <zlib.h>

#include <algorithm>

#include "base/errors.hpp"
#include "base/text.hpp"

namespace monorun {
namespace {

constexpr std::uint64_t see_zip64 = 0xffffffff;

[[noreturn]] void refuse_damaged(const std::string& name) {
  throw InputError(fmt::format("{} is a truncated or damaged zip archive. Copy or save it again.", name));
}

struct ZipFile {
  std::string name, content;

  [[nodiscard]] std::string_view part(std::uint64_t at, std::uint64_t size) const {
    if (at > content.size() || size > content.size() - at) refuse_damaged(name);
    return std::string_view(content).substr(at, size);
  }

  [[nodiscard]] std::uint64_t number(std::uint64_t at, std::size_t size) const {
    std::uint64_t value = 0;
    for (std::size_t i = 0; i < size; ++i)
      value |= std::uint64_t{static_cast<unsigned char>(part(at, size)[i])} << (8 * i);
    return value;
  }
};

struct Entry {
  bool is_deflated = false;
  std::uint64_t checksum = 0, size = 0, packed_size = 0, header = 0;
};

class MemberBytes : public Bytes {
 public:
  MemberBytes(std::shared_ptr<const ZipFile> archive, const Entry& entry)
      : Bytes(archive->name), archive_(std::move(archive)), entry_(entry), left_(entry.size) {
    const std::uint64_t at = entry.header;
    if (archive_->part(at, 4) != "PK\x03\x04") refuse_damaged(name());
    rest_ = archive_->part(at + 30 + archive_->number(at + 26, 2) + archive_->number(at + 28, 2),
                           entry.packed_size);
    if (inflateInit2(&stream_, -MAX_WBITS) != Z_OK) throw std::bad_alloc();
  }
  ~MemberBytes() override { inflateEnd(&stream_); }

 private:
  std::size_t read_some(std::span<char> buffer) override {
    if (left_ == 0) return 0;
    const std::size_t count = std::min<std::size_t>({buffer.size(), left_, 1U << 24U});
    stream_.next_out = reinterpret_cast<Bytef*>(buffer.data());
    stream_.avail_out = static_cast<uInt>(count);
    if (entry_.is_deflated) {
      stream_.next_in =
          reinterpret_cast<Bytef*>(const_cast<char*>(rest_.data()));  // zlib does not write to it
      const uInt offered = stream_.avail_in =
          static_cast<uInt>(std::min<std::size_t>(rest_.size(), 1U << 30U));
      if (inflate(&stream_, Z_NO_FLUSH) < 0 || stream_.avail_out > 0) refuse_damaged(name());
      rest_.remove_prefix(offered - stream_.avail_in);
    } else {
      if (rest_.copy(buffer.data(), count) < count) refuse_damaged(name());
      rest_.remove_prefix(count);
    }
    checksum_ = crc32(checksum_, reinterpret_cast<Bytef*>(buffer.data()), static_cast<uInt>(count));
    if ((left_ -= count) == 0 && checksum_ != entry_.checksum) refuse_damaged(name());
    return count;
  }

  std::shared_ptr<const ZipFile> archive_;
  Entry entry_;
  std::string_view rest_;
  std::uint64_t left_;
  uLong checksum_ = 0;
  z_stream stream_{};
};

std::shared_ptr<const ZipFile> read_whole(Bytes& bytes) {
  auto archive = std::make_shared<ZipFile>(ZipFile{bytes.name(), {}});
  archive->content.reserve(std::min(bytes.stated_size(), most_zip_bytes));
  std::string chunk(1U << 16U, '\0');
  while (const std::size_t count = bytes.read(chunk)) {
    if (std::max<std::uint64_t>(bytes.stated_size(), archive->content.size()) > most_zip_bytes) {
      throw InputError(
          fmt::format("{} holds over {}, which is the limit for .npz. Unzip it, and name the .npy file.",
                      bytes.name(), format_bytes(most_zip_bytes)));
    }
    archive->content.append(chunk, 0, count);
  }
  return archive;
}

Entry entry_at(const ZipFile& zip, std::uint64_t at) {
  const std::uint64_t method = zip.number(at + 10, 2);
  if ((method != 0 && method != Z_DEFLATED) || zip.number(at + 8, 2) % 2 == 1)
    throw InputError(
        fmt::format("{} is encrypted, or packed by a rare method. Save it with numpy.savez.", zip.name));
  Entry entry{method != 0, zip.number(at + 16, 4), zip.number(at + 24, 4), zip.number(at + 20, 4),
              zip.number(at + 42, 4)};
  const std::uint64_t first = at + 46 + zip.number(at + 28, 2);
  for (std::uint64_t extra = first; extra < first + zip.number(at + 30, 2);
       extra += 4 + zip.number(extra + 2, 2)) {
    std::uint64_t field = extra + 4;
    for (std::uint64_t* value : {&entry.size, &entry.packed_size, &entry.header}) {
      if (zip.number(extra, 2) != 1 || *value != see_zip64) continue;
      *value = zip.number(field, 8);
      field += 8;
    }
  }
  return entry;
}

}  // namespace

std::string_view first_zip_member(std::string_view start) {
  if (!start.starts_with("PK\x03\x04") || start.size() < 30) return {};
  return start.substr(30, static_cast<unsigned char>(start[26]));
}

std::vector<ZipMember> read_zip(Bytes& bytes) {
  const std::shared_ptr<const ZipFile> zip = read_whole(bytes);
  const std::size_t end = zip->content.rfind("PK\x05\x06");
  if (end == std::string::npos || end < 20) refuse_damaged(zip->name);
  std::uint64_t at = zip->number(end + 16, 4);
  if (at == see_zip64) at = zip->number(zip->number(end - 12, 8) + 48, 8);
  std::vector<ZipMember> members;
  while (zip->part(at, 4) == "PK\x01\x02") {
    const std::string_view name = zip->part(at + 46, zip->number(at + 28, 2));
    members.push_back({std::string(name), [zip, entry = entry_at(*zip, at)] {
                         return std::make_unique<MemberBytes>(zip, entry);
                       }});
    at += 46 + name.size() + zip->number(at + 30, 2) + zip->number(at + 32, 2);
  }
  if (members.size() < zip->number(end + 10, 2)) refuse_damaged(zip->name);
  return members;
}

}  // namespace monorun
