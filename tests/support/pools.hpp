#pragma once

#include <cmath>
#include <complex>
#include <map>
#include <random>
#include <string>
#include <utility>

#include "estimate/pool/estimate_pool.hpp"

namespace monorun::testing {

// Tracks with dt = 1, whose root mean square A is 1 at long times, or at short ones in a trap.
struct Population {
  double tracks = 1000, coordinates = 2;
  double length = 12;   // the mean number of points, which is geometric from 2 on,
  double equal = 0;     // unless this is 1
  double frames = 0;    // over which the tracks' starts are spread
  double noise = 0;     // white, in steps
  double blur = 0;      // 1 for a shutter that is open throughout
  double lost = 0;      // the chance of losing a frame
  double spread = 0;    // the standard deviation of log A^2 between tracks
  double brisk = 0;     // 1 if a track's mean length goes with 1 / A
  double stretch = 1;   // the last coordinate's A over the others'
  double trap = 0;      // its rate
  double memory = 0;    // the time over which the velocity decays,
  double period = 0;    // and that with which it rings
  double bonded = 1;    // so many neighbours follow one walk,
  double bond = 0;      // each about it with this much white noise
  double shaking = 0;   // the size of a random step that all tracks share
  double flow = 0;      // the size of a common velocity that turns once in 200 frames
  double velocity = 0;  // a steady one

  void set(const std::string& name, double value) {
    using P = Population;
    static const std::map<std::string, double P::*> members{
        {"tracks", &P::tracks},    {"coordinates", &P::coordinates},
        {"length", &P::length},    {"equal", &P::equal},
        {"frames", &P::frames},    {"noise", &P::noise},
        {"blur", &P::blur},        {"lost", &P::lost},
        {"spread", &P::spread},    {"brisk", &P::brisk},
        {"stretch", &P::stretch},  {"trap", &P::trap},
        {"memory", &P::memory},    {"period", &P::period},
        {"bonded", &P::bonded},    {"bond", &P::bond},
        {"shaking", &P::shaking},  {"flow", &P::flow},
        {"velocity", &P::velocity}};
    this->*members.at(name) = value;
  }
};

class PoolMaker {
 public:
  PoolMaker(const Population& population, std::uint64_t seed) : p_(population), engine_(mix_bits(seed + 1)) {}

  Pool make() {
    const auto coordinates = static_cast<std::size_t>(p_.coordinates);
    std::vector<Piece> pieces;
    Values values(coordinates);
    Values walks(coordinates);
    common_.assign(coordinates, {0});
    Piece piece;
    for (std::size_t track = 0; track < static_cast<std::size_t>(p_.tracks); ++track) {
      if (track % static_cast<std::size_t>(p_.bonded) == 0) piece = draw_walks(walks);
      piece.track = track;
      pieces.push_back(piece);
      for (std::size_t n = 0; n < piece.length; ++n) {
        const bool is_lost = n > 0 && n + 1 < piece.length && p_.lost > 0 && uniform() < p_.lost;
        for (std::size_t c = 0; c < coordinates; ++c) {
          const double noise = p_.noise + p_.bond > 0 ? std::hypot(p_.noise, p_.bond) * normal() : 0;
          values[c].push_back(is_lost ? missing : walks[c][n] + noise + common(c, piece.first_frame + n));
        }
      }
    }
    return pool_in_memory(std::move(pieces), std::move(values));
  }

 private:
  double normal() { return normal_(engine_); }
  double uniform() { return std::uniform_real_distribution<double>()(engine_); }

  Piece draw_walks(Values& walks) {
    const double A = std::exp(p_.spread * normal() / 2 - square(p_.spread) / 4);
    const double mean = (p_.length - 2) / (p_.brisk == 1 ? A : 1);
    const std::size_t length = p_.equal == 1
                                   ? static_cast<std::size_t>(p_.length)
                                   : 2 + std::geometric_distribution<std::size_t>(1 / (1 + mean))(engine_);
    const double usual = A / std::sqrt(1 + (square(p_.stretch) - 1) / p_.coordinates);
    for (std::vector<double>& x : walks) {
      x = p_.memory > 0 ? smooth_walk(length) : walk(length);
      for (double& value : x) value *= usual * (&x == &walks.back() ? p_.stretch : 1);
    }
    return {0, static_cast<std::int64_t>(uniform() * p_.frames), length};
  }

  std::vector<double> walk(std::size_t length) {
    const double decay = std::exp(-p_.trap);
    const double kick = p_.trap == 0 ? 1 : std::sqrt(-std::expm1(-2 * p_.trap) / (2 * p_.trap));
    double x = p_.trap == 0 ? 0 : normal() / std::sqrt(2 * p_.trap);
    std::vector<double> seen(length);
    for (double& value : seen) {
      const double before = std::exchange(x, decay * x + kick * normal());
      // The mean of a Brownian bridge has the variance 1 / 12.
      value = p_.blur == 1 ? (before + x) / 2 + normal() / std::sqrt(12.0) : x;
    }
    return seen;
  }

  // The steps are the real part of a complex autoregression.
  std::vector<double> smooth_walk(std::size_t length) {
    const std::complex pole = std::polar(std::exp(-1 / p_.memory), p_.period == 0 ? 0 : 2 * pi / p_.period);
    const auto kick = [&] { return std::complex{normal(), normal()} * std::abs(1.0 - pole); };
    std::complex v = kick() / std::sqrt(1 - std::norm(pole));
    std::vector<double> x(length);
    for (std::size_t n = 1; n < length; ++n) x[n] = x[n - 1] + (v = pole * v + kick()).real();
    return x;
  }

  double common(std::size_t c, std::size_t frame) {
    std::vector<double>& path = common_[c];
    while (path.size() <= frame) {
      const double angle = 2 * pi * static_cast<double>(path.size()) / 200 + static_cast<double>(c);
      path.push_back(path.back() + p_.shaking * normal() + p_.flow * std::cos(angle) + p_.velocity);
    }
    return path[frame];
  }

  Population p_;
  std::mt19937_64 engine_;
  std::normal_distribution<double> normal_;
  Values common_;
};

inline Pool make_pool(const Population& population, std::uint64_t seed) {
  return PoolMaker(population, seed).make();
}

inline PoolEstimate estimate_of(const Pool& pool, const PoolOptions& options = {},
                                ScaleChoice scale = ScaleChoice::automatic) {
  const std::size_t k_max = std::min<std::size_t>(default_k_max(pool), 8);
  return estimate_pool(pool, 1, {.k_max = k_max, .scale = scale}, options);
}

}  // namespace monorun::testing
