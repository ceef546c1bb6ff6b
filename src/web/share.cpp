#include "web/share.hpp"

#include <algorithm>
#include <bit>
#include <cmath>

#include "web/web_checks.hpp"

namespace monorun {
namespace {

constexpr double fewest_shared_steps = 4e8;  // about a second
constexpr double fewest_steps_a_share = 5e7;
constexpr double steps_a_cell = 100;  // passing a cell on costs about one step
constexpr double most_shares = 1024;

// Seven bits a byte, from the lowest, with the eighth set where more follow.
void append_count(std::uint64_t count, std::string& bytes) {
  for (; count > 127; count >>= 7U) bytes += static_cast<char>(count | 128U);
  bytes += static_cast<char>(count);
}

std::uint64_t take_count(std::string_view& bytes) {
  std::uint64_t count = 0;
  for (unsigned shift = 0;; shift += 7) {
    const auto byte = static_cast<unsigned char>(bytes.at(0));
    bytes.remove_prefix(1);
    count |= std::uint64_t{byte & 127U} << shift;
    if (byte < 128) return count;
  }
}

}  // namespace

std::size_t count_shares(const Web& web) {
  const double steps = steps_in_all(web);
  if (steps < fewest_shared_steps) return 1;
  // Each share has the cells that its fibers can reach, and a wide web's have few in common.
  const double reach = 2 * web.beam.across + 8 * std::max(web.fiber.sigma1, web.fiber.sigma2);
  const double common_cells = Tally::size_for(web) * std::clamp(reach / web.width(), 0.25, 1.0);
  const double shares =
      std::min(steps / std::max(fewest_steps_a_share, steps_a_cell * common_cells), most_shares);
  return std::clamp<std::size_t>(std::bit_floor(static_cast<std::size_t>(shares)), 1,
                                 divide_up(web.all_nozzles(), Strands::lanes));
}

// Whole groups of lanes, as each rounds its sum of sines.
NozzleRange nozzles_of_share(const Web& web, std::size_t share) {
  const std::size_t groups = divide_up(web.all_nozzles(), Strands::lanes);
  const std::size_t shares = count_shares(web);
  return {groups * share / shares * Strands::lanes,
          std::min(groups * (share + 1) / shares * Strands::lanes, web.all_nozzles())};
}

// A count of 0 is followed by how many more there are in a row.
std::string pack_share(const Tally& tally, const Patch* patch) {
  std::string bytes;
  for (auto count = tally.all.begin(); count != tally.all.end();) {
    append_count(*count, bytes);
    if (*count++ != 0) continue;
    const auto end = std::find_if(count, tally.all.end(), [](std::uint64_t one) { return one != 0; });
    append_count(static_cast<std::uint64_t>(end - count), bytes);
    count = end;
  }
  if (patch != nullptr) patch->pack(bytes);
  return bytes;
}

void add_share(std::string_view bytes, const Tally& tally, Patch* patch) {
  for (std::size_t i = 0; i < tally.all.size(); ++i) {
    const std::uint64_t count = take_count(bytes);
    count == 0 ? i += take_count(bytes) : tally.all[i] += count;
  }
  if (patch != nullptr) patch->add_packed(bytes);
}

}  // namespace monorun
