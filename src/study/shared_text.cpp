#include "study/shared_text.hpp"

#include <fcntl.h>

#include <algorithm>

#include "base/mount.hpp"

namespace monorun {
namespace {

constexpr std::hash<std::string_view> hash_of_text;

}  // namespace

SharedText::SharedText(const World& world, const std::filesystem::path& target)
    : world_(world), draft_(Replacement::draft_of(target)) {
  world.on_root([&] {
    replacement_.emplace(target);
    const Descriptor created(draft_, O_WRONLY | O_CREAT);
  });
}

void SharedText::append(std::string_view text) {
  const std::size_t offset = size_ + World::running_sum(text.size()) - text.size();
  size_ += World::sum(text.size());
  // An NFS client fills a page that lies past the end with zeros, which could land on a neighbour's text.
  world_.on_root([&] { std::filesystem::resize_file(draft_, size_); });
  world_.together([&] {
    if (text.empty()) return;
    Descriptor(draft_, O_WRONLY).write_at(offset, text);
    own_.push_back({offset, text.size(), hash_of_text(text)});
  });
}

bool SharedText::save() const {
  world_.together([&] {
    if (!own_.empty()) Descriptor(draft_, O_WRONLY).sync();
  });
  bool is_lost = false;
  world_.together([&] {
    if (own_.empty()) return;
    const Descriptor file(draft_, O_RDONLY);
    if (mount_of(draft_).is_on_network()) file.drop_cache();
    is_lost = std::ranges::any_of(own_, [&](const Written& part) {
      return hash_of_text(file.read_at(part.offset, part.size)) != part.hash;
    });
  });
  return !World::any(is_lost);
}

void SharedText::commit() const {
  world_.together([&] {
    if (replacement_) replacement_->commit();
  });
}

}  // namespace monorun
