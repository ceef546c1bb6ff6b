#include "study/agenda.hpp"

#include <algorithm>

#include "study/growth.hpp"

namespace monorun {

Agenda::Agenda(const World& world, const Study& study, const Layout& layout)
    : world_(world),
      layout_(layout),
      families_(families_among(layout, layout)),
      has_rounds_(study.until.has_value()) {
  if (!study.until) return;
  if (world.is_root()) rounds_.emplace(*study.until, families_);
  standing_ = first_round(*study.until, families_.size());
}

std::vector<PathIndex> Agenda::missing(const Ledger& ledger) const {
  std::vector<PathIndex> paths;
  for (std::size_t point = 0; point < families_.size(); ++point) {
    const std::size_t count = has_rounds_
                                  ? std::min<std::size_t>(standing_.wanted[point], layout_.room_at(point))
                                  : layout_.replicates;
    for (auto path = static_cast<PathIndex>(point * layout_.replicates);
         path < point * layout_.replicates + count; ++path) {
      if (!ledger.is_done(path)) paths.push_back(path);
    }
  }
  return paths;
}

bool Agenda::lacks_room() const {
  return has_rounds_ && !std::ranges::equal(standing_.room, layout_.room, std::less_equal{});
}

bool Agenda::catch_up(Rounds& rounds, const StudyFile& file, const Ledger& ledger) {
  rounds.catch_up(file, ledger.done());
  standing_ = rounds.standing();
  const Standing recorded = recorded_standing(file);
  return recorded.total != standing_.total || recorded.precise != standing_.precise;
}

bool Agenda::advance(const std::filesystem::path& path, const Ledger& ledger) {
  if (!has_rounds_) return false;
  world_.together([&] {
    if (!rounds_) return;
    const bool has_news =
        catch_up(*rounds_, StudyFile::open(path, hdf5::Access::read, *layout_.schema), ledger);
    if (!has_news) return;
    StudyFile file = StudyFile::open(path, hdf5::Access::write, *layout_.schema);
    for (const auto& [named, values] : standing_.records(*layout_.schema))
      file.write_by_point(named.name, values);
    file.close();
  });
  for (std::vector<std::uint32_t>* counts : {&standing_.wanted, &standing_.room}) world_.broadcast(*counts);
  for (std::vector<double>* values : {&standing_.total, &standing_.precise}) world_.broadcast(*values);
  world_.broadcast(standing_.is_final);
  return !standing_.is_final;
}

}  // namespace monorun
