#include "input/tracks/stored_paths.hpp"

#include <algorithm>

#include "estimate/kernels/extremes.hpp"

namespace monorun {
namespace {

// Whether a particle gets further than a wrapped one can, even one that is kept with its molecule.
bool leaves_box(std::span<const Vector3> path, std::span<const Box* const> boxes) {
  std::vector<double> shares(path.size());
  for (std::size_t c = 0; c < 3; ++c) {
    for (std::size_t n = 0; n < path.size(); ++n) shares[n] = boxes[n]->shares_of(path[n])[c];
    if (extremes_of(shares).range() > 2.5) return true;
  }
  return false;
}

double sum_of_squared_steps(std::span<const Vector3> path) {
  double sum = 0;
  for (std::size_t n = 1; n < path.size(); ++n) {
    for (std::size_t c = 0; c < 3; ++c) {
      if (const double step = path[n][c] - path[n - 1][c]; !std::isnan(step)) sum += square(step);
    }
  }
  return sum;
}

}  // namespace

void StoredPaths::settle_wrapping() {
  if (wrapping == Wrapping::wrapped || (wrapping == Wrapping::by_images && boxes.size() == 1)) return;
  const std::size_t frames = store.frames();
  const std::size_t count = std::min<std::size_t>(particles, (1U << 20U) / frames + 1);
  std::vector<double> stored(count * dimensions * frames);
  store.read(0, count * dimensions, stored);
  std::vector<const Box*> frame_boxes;
  for (std::size_t n = 0; n < frames; ++n) frame_boxes.push_back(&boxes[boxes.size() == 1 ? 0 : n]);
  double as_written = 0;
  double undone = 0;
  for (std::size_t i = 0; i < count; ++i) {
    std::vector<Vector3> path(frames);
    for (std::size_t at = 0; at < dimensions * frames; ++at)
      path[at % frames][at / frames] = stored[i * dimensions * frames + at];
    if (wrapping == Wrapping::unknown && leaves_box(path, frame_boxes)) wrapping = Wrapping::by_images;
    if (boxes.size() == 1) continue;
    as_written += sum_of_squared_steps(path);
    undo_stretching(path, frame_boxes);
    undone += sum_of_squared_steps(path);
  }
  // Where the steps hold no stretching, undoing it puts one in. Where they hold some, undoing it lengthens
  // them by chance alone, and by 25 mean squares only at five standard errors.
  const auto steps = static_cast<double>(count * dimensions * frames);
  is_stretched = boxes.size() > 1 && undone - as_written <= 25 * as_written / steps;
}

std::vector<Piece> StoredPaths::pieces() const {
  std::vector<Piece> all;
  const std::size_t runs = layout.names.size();
  // Runs that start again are other movies, so their frames are kept apart.
  std::vector<Piece> own = layout.pieces;
  for (std::int64_t end = 0; Piece & piece : own)
    piece.first_frame = std::exchange(end, end + static_cast<std::int64_t>(piece.length));
  for (std::size_t particle = 0; particle < particles; ++particle) {
    for (const Piece& piece : own)
      all.push_back({particle * runs + piece.track, piece.first_frame, piece.length});
  }
  return all;
}

bool StoredPaths::is_as_stored() const {
  const std::span frames = layout.values[0].view();
  const bool is_moved = wrapping == Wrapping::by_images ? is_stretched : !boxes.empty();
  const auto is_skip = [](double frame, double next) { return next != frame + 1; };
  return !is_moved && layout.pieces.size() == 1 && frames.size() == store.frames() && frames[0] == 0 &&
         std::ranges::adjacent_find(frames, is_skip) == frames.end();
}

void StoredPaths::load_as_stored(std::size_t first, std::size_t end, Values& to) const {
  std::vector<double*> places((end - first) * dimensions);
  for (std::size_t c = 0; c < coordinates.size(); ++c) {
    const std::size_t start = to[c].size();
    to[c].resize(start + (end - first) * store.frames());
    for (std::size_t i = 0; i < end - first; ++i)
      places[i * dimensions + coordinates[c]] = &to[c][start + i * store.frames()];
  }
  store.read(first * dimensions, places);
}

void StoredPaths::load(std::size_t first, std::size_t end, Values& to) {
  if (is_as_stored()) return load_as_stored(first, end, to);
  const std::size_t each = layout.pieces.size();
  const std::span frames = layout.values[0].view();
  std::vector<std::size_t> starts{0};
  for (const Piece& piece : layout.pieces) starts.push_back(starts.back() + piece.length);
  std::vector<const Box*> frame_boxes;
  for (std::size_t n = 0; !boxes.empty() && n < frames.size(); ++n)
    frame_boxes.push_back(
        &boxes[boxes.size() == 1 || std::isnan(frames[n]) ? 0 : static_cast<std::size_t>(frames[n])]);
  std::vector<double> stored((divide_up(end, each) - first / each) * dimensions * store.frames());
  store.read(first / each * dimensions, divide_up(end, each) * dimensions, stored);
  HalfSteps own_steps;
  std::vector<Vector3> path;
  for (std::size_t i = first; i < end; ++i) {
    const double* own = &stored[(i / each - first / each) * dimensions * store.frames()];
    const std::size_t start = starts[i % each];
    path.assign(layout.pieces[i % each].length, {});
    for (std::size_t c = 0; c < dimensions; ++c) {
      for (std::size_t n = 0; n < path.size(); ++n) {
        const double frame = frames[start + n];
        path[n][c] =
            std::isnan(frame) ? missing : own[c * store.frames() + static_cast<std::ptrdiff_t>(frame)];
      }
    }
    if (!boxes.empty() && wrapping != Wrapping::by_images)
      unwrap_by_steps(path, std::span(frame_boxes).subspan(start), own_steps);
    if (is_stretched && wrapping == Wrapping::by_images)
      undo_stretching(path, std::span(frame_boxes).subspan(start));
    for (std::size_t c = 0; c < coordinates.size(); ++c) {
      to[c].resize(to[c].size() + path.size());
      std::ranges::transform(path, to[c].end() - std::ssize(path),
                             [axis = coordinates[c]](const Vector3& point) { return point[axis]; });
    }
  }
  const std::scoped_lock lock(*half_steps_lock);
  half_steps += own_steps;
}

}  // namespace monorun
