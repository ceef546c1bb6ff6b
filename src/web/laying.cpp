#include "web/laying.hpp"

#include <algorithm>
#include <cmath>
#include <memory>
#include <vector>

namespace monorun {
namespace {

constexpr std::size_t blocks_between_calls = 128;

// Each fiber has its own, whichever lane it runs in.
Stream stream_of_nozzle(const Web& web, std::uint64_t seed, std::size_t nozzle, std::uint32_t replicate) {
  const std::array place{web.spacing, static_cast<double>(nozzle)};
  return make_stream(stream_of(seed, web.fiber, replicate).key, place, replicate);
}

// A sample is cut without regard to the beam, so each replicate finds it at another phase.
double phase_of_beam(const Web& web, std::uint64_t seed, std::uint32_t replicate) {
  const std::uint64_t bits = mix_bits(mix_bits(stream_of(seed, web.fiber, replicate).key) + replicate);
  return 2 * pi * static_cast<double>(bits >> 11U) * 0x1p-53;
}

void draw_normals(std::span<const Stream> streams, Strands& strands) {
  const auto per_step = static_cast<std::int64_t>(strands.normals_per_step());
  for (std::size_t lane = 0; lane < streams.size(); lane += max_lanes) {
    draw_across(streams.subspan(lane, std::min(max_lanes, streams.size() - lane)),
                strands.next_step * per_step / std::int64_t{normals_per_block},
                std::span(strands.normals[lane / max_lanes]).first(Strands::steps * per_step * max_lanes));
  }
}

template <std::size_t rows>
void count_in(const std::array<Strands::IndexRow, rows>& indices, std::size_t lanes, std::uint64_t* counts) {
  for (const Strands::IndexRow& row : indices) {
    if (lanes == Strands::lanes) {
#pragma GCC unroll 32
      for (const std::int32_t index : row) ++counts[index];
      continue;
    }
    for (std::size_t lane = 0; lane < lanes; ++lane) ++counts[row[lane]];
  }
}

void weigh(Strands& strands, const Tally& tally) {
  strands.locate();
  count_in(strands.cells, strands.count, tally.cells.data());
  count_in(strands.bins, strands.count, tally.directions.data());
  double squares = 0;
  for (std::size_t lane = 0; lane < strands.count; ++lane) squares += strands.squared_sines[lane];
  tally.squared_sines += static_cast<std::uint64_t>(std::llround(squares / Tally::sine_unit));
}

}  // namespace

StepRange steps_of(const Web& web) {
  const auto whole_blocks = [&](double length) {
    return static_cast<std::int64_t>(std::ceil(length / web.step() / Strands::steps) * Strands::steps);
  };
  return {-whole_blocks(web.run_in()), whole_blocks(web.run_through())};
}

bool lay_fibers(const Web& web, std::uint64_t seed, std::uint32_t replicate, NozzleRange nozzles,
                StepRange steps, const Tally& tally, Patch* patch, const KeepGoing& keep_going) {
  std::size_t blocks = 0;
  for (std::size_t first = nozzles.first; first < nozzles.end; first += Strands::lanes) {
    std::vector<Stream> streams(std::min(Strands::lanes, nozzles.end - first));
    for (std::size_t lane = 0; lane < streams.size(); ++lane)
      streams[lane] = stream_of_nozzle(web, seed, first + lane, replicate);
    const auto strands = std::make_unique<Strands>(web, first, streams.size(), steps.first,
                                                   phase_of_beam(web, seed, replicate));
    while (strands->next_step < steps.end) {
      if (++blocks % blocks_between_calls == 0 && !keep_going()) return false;
      draw_normals(streams, *strands);
      strands->advance();
      if (!strands->is_near_sample()) continue;
      weigh(*strands, tally);
      if (patch != nullptr) patch->add(*strands);
    }
  }
  return true;
}

}  // namespace monorun
