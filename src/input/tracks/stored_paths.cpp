#include "input/tracks/stored_paths.hpp"

#include <algorithm>

namespace monorun {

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

void StoredPaths::load(std::size_t first, std::size_t end, Values& to) {
  const std::size_t each = layout.pieces.size();
  const std::span frames = layout.values[0].view();
  std::vector<std::size_t> starts{0};
  for (const Piece& piece : layout.pieces) starts.push_back(starts.back() + piece.length);
  std::vector<const Box*> frame_boxes;
  for (std::size_t n = 0; !boxes.empty() && n < frames.size(); ++n)
    frame_boxes.push_back(
        &boxes[boxes.size() == 1 || std::isnan(frames[n]) ? 0 : static_cast<std::size_t>(frames[n])]);
  store.read(first / each * dimensions, divide_up(end, each) * dimensions, stored);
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
      unwrap_by_steps(path, std::span(frame_boxes).subspan(start), half_steps);
    if (boxes.size() > 1 && wrapping == Wrapping::by_images)
      undo_stretching(path, std::span(frame_boxes).subspan(start));
    for (std::size_t c = 0; c < coordinates.size(); ++c) {
      to[c].resize(to[c].size() + path.size());
      std::ranges::transform(path, to[c].end() - std::ssize(path),
                             [axis = coordinates[c]](const Vector3& point) { return point[axis]; });
    }
  }
}

}  // namespace monorun
