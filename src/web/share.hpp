#pragma once

#include <string>

#include "web/laying.hpp"

// A long web is laid in shares of its nozzles, on any ranks. All that they add up is whole numbers, so the
// web has the same bits however it is shared.
namespace monorun {

// Fewer than two for a web that is soon laid.
std::size_t count_shares(const Web& web);
NozzleRange nozzles_of_share(const Web& web, std::size_t share);

// `patch` may be null, and is so for all shares of a web or for none.
std::string pack_share(const Tally& tally, const Patch* patch);
void add_share(std::string_view bytes, const Tally& tally, Patch* patch);

}  // namespace monorun
