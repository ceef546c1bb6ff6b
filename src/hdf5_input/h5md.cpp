#include "hdf5_input/h5md.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "base/errors.hpp"
#include "base/text.hpp"
#include "base/wording.hpp"
#include "hdf5/attributes.hpp"
#include "hdf5/links.hpp"
#include "hdf5_input/hdf5_cube.hpp"
#include "input/table/units.hpp"

namespace monorun {
namespace {

// A dataset that holds for all frames, or a group with a `value` for each.
class Element {
 public:
  Element() = default;
  Element(const Hdf5File& file, const std::string& own_path) : path(own_path) {
    changes_ = hdf5::open_object(file.handle, path + "/value").has_value();
    if (changes_ || hdf5::open_object(file.handle, path))
      dataset_ = file.dataset(changes_ ? path + "/value" : path);
    if (dataset_ && path.ends_with("position")) file.check_written(*dataset_, path);
  }

  explicit operator bool() const { return dataset_ != nullptr; }
  [[nodiscard]] bool changes() const { return changes_; }

  [[nodiscard]] std::vector<double> at(std::size_t frame) const {
    hdf5::Box box = dataset_->whole();
    if (changes_ && !box.count.empty())
      std::tie(box.start[0], box.count[0]) = std::pair(rows.empty() ? frame : rows[frame], 1);
    const double size = std::accumulate(box.count.begin(), box.count.end(), 1.0, std::multiplies{});
    if (size > most_rows) throw hdf5::Error("an element is too large");
    std::vector<double> values(static_cast<std::size_t>(size));
    dataset_->read(box, values.data());
    return values;
  }

  [[nodiscard]] std::size_t frames() const { return dataset_->shape().empty() ? 0 : dataset_->shape()[0]; }

  [[nodiscard]] std::string unit() const { return plain_unit(text_attribute(dataset_->handle(), "unit")); }

  std::string path;
  std::vector<std::size_t> rows;  // for the positions' frames, if it was written more often

 private:
  std::shared_ptr<const hdf5::Dataset> dataset_;
  bool changes_ = false;
};

class H5md : public Hdf5Cube {
 public:
  // `values` is the group's element position or velocity.
  H5md(std::shared_ptr<const Hdf5File> source, const std::string& group, const std::string& values)
      : Hdf5Cube(std::move(source), values + "/value"), ids_(*file, group + "/id") {
    format = "H5MD";
    holds_positions = values.ends_with("/position");
    if (holds_positions) {
      edges_ = Element(*file, group + "/box/edges");
      images_ = Element(*file, group + "/image");
    }
    add_clock(Element(*file, values + "/step"), {"step", FrameClock::Kind::steps});
    add_clock(Element(*file, values + "/time"), {"time", FrameClock::Kind::time});
    for (Element* element : {&edges_, &images_, &ids_}) {
      if (element->changes()) match_frames(*element);
    }
    if (edges_ && !unit.empty() && !edges_.unit().empty() && edges_.unit() != unit) {
      refuse(fmt::format("its box is in {}, and its positions are in {}. Convert them to one unit",
                         in_quotes(edges_.unit()), in_quotes(unit)));
    }
    if (images_ && !edges_) {
      doubt(findings, "box_not_used",
            "The file has images of a periodic box, but not its edges, so they are not used. Write the box "
            "too.");
    }
    if (const auto box = hdf5::open_object(file->handle, group + "/box")) {
      const std::vector<std::string> boundary = hdf5::read_texts(*box, "boundary");
      for (std::size_t i = 0; i < std::min<std::size_t>(3, boundary.size()); ++i)
        is_periodic_[i] = trim(boundary[i]) != "none";
    }
    if (images_ && edges_) wrapping = Wrapping::by_images;
    if (ids_) first_ids_ = sorted_ids(0);
    for (std::size_t i = 0; i < first_ids_.size(); ++i) particles[i] = fmt::format("{}", first_ids_[i]);
    if (const Element species(*file, group + "/species"); species) {
      types.emplace_back();
      for (const double kind : in_order(per_particle(species, 0, 1), 1))
        types[0].push_back(fmt::format("{}", kind));
    }
  }

  bool next(Snapshot& frame) override try {
    const std::size_t number = frames_read();
    if (!Hdf5Cube::next(frame)) return false;
    if (edges_ && (number == 0 || edges_.changes())) box_ = box_of(edges_.at(number));
    frame.box = box_;
    if (images_ && box_) add_images(per_particle(images_, number, dimensions), *box_, frame.positions);
    if (ids_.changes() && sorted_ids(number) != first_ids_)
      refuse(fmt::format("frame {} has other particles than the first. Write the same ones in each", number));
    frame.positions = in_order(std::move(frame.positions), dimensions);
    return true;
  } catch (const hdf5::Error& error) {
    file->refuse_damaged(error);
  }

 private:
  [[noreturn]] void refuse(std::string_view fault) const {
    throw InputError(fmt::format("{}: {}.", name, fault));
  }

  // A single number is the interval between frames.
  [[nodiscard]] static std::vector<double> stamps_of(const Element& element, std::size_t frames) {
    std::vector<double> stamps = element ? element.at(0) : std::vector<double>();
    if (stamps.size() == 1 && element.frames() == 0) {
      for (std::size_t n = 1; n < frames; ++n) stamps.push_back(stamps[0] * static_cast<double>(n + 1));
    }
    return stamps;
  }

  void add_clock(const Element& element, FrameClock clock) {
    if (!element) return;
    clock.stamps = stamps_of(element, stated_frames);
    if (clock.kind == FrameClock::Kind::time) clock.unit = element.unit();
    if (clock.stamps.size() < stated_frames)
      refuse(fmt::format("{} has fewer frames than the positions. Write it again", in_quotes(element.path)));
    if (clock.stamps.size() > stated_frames) drop_spare_stamps(element.path, clock);
    if (clock.kind == FrameClock::Kind::steps && element.frames() > 0) steps_ = clock.stamps;
    clocks.push_back(std::move(clock));
  }

  // ESPResSo starts its stamps with a spare 0, a killed run may end in a spare one, and others leave room at
  // the end. With any other surplus, the stamps may be those of something that was written more often.
  void drop_spare_stamps(const std::string& path, FrameClock& clock) const {
    std::vector<double>& stamps = clock.stamps;
    const std::size_t count = stamps.size();
    const auto are_even = [](std::span<const double> some) {
      return std::ranges::adjacent_find(some, [&](double a, double b) {
               return !(std::abs((b - a) / (some[1] - some[0]) - 1) < 0.1);
             }) == some.end();
    };
    const bool is_room = std::ranges::none_of(std::span(stamps).subspan(stated_frames),
                                              [](double stamp) { return stamp > 0; });
    const bool is_one = count == stated_frames + 1 && !is_room;
    const bool is_first =
        is_one && stamps[0] == 0 && (stamps[1] == 0 || are_even(std::span(stamps).subspan(1)));
    const bool is_sure = is_room || is_first || (is_one && are_even(stamps));
    if (is_first) stamps.erase(stamps.begin());
    stamps.resize(stated_frames);
    if (is_sure) {
      return warn(clock.findings, "spare_stamps", "{} has {} time stamps for {} frames. The {} were used.",
                  in_quotes(path), count, stated_frames, is_first ? "last" : "first");
    }
    doubt(clock.findings, "spare_stamps",
          "{} has {} time stamps for {} frames. The first were used, which is wrong if the positions were "
          "written less often. Give the time between frames with <dt>, and add <time-column=none>.",
          in_quotes(path), count, stated_frames);
  }

  // An element that was written more often than the positions is matched to them by its steps.
  void match_frames(Element& element) {
    if (element.frames() < stated_frames)
      refuse("its box, images or ids have fewer frames than its positions. Write them as often");
    if (element.frames() == stated_frames) return;
    const Element own_steps(*file, element.path + "/step");
    const std::vector<double> own =
        own_steps && own_steps.frames() == element.frames() ? own_steps.at(0) : std::vector<double>();
    auto next = own.begin();
    for (const double step : steps_) {
      next = std::find(next, own.end(), step);
      if (next != own.end()) element.rows.push_back(static_cast<std::size_t>(next++ - own.begin()));
    }
    if (element.rows.size() == stated_frames && own.size() == element.frames()) return;
    element.rows.clear();
    doubt(findings, "spare_stamps",
          "{} has {} frames for {} of the positions, and no steps match them. The first were used. Write "
          "both as often.",
          in_quotes(element.path), element.frames(), stated_frames);
  }

  [[nodiscard]] std::vector<double> per_particle(const Element& element, std::size_t frame,
                                                 std::size_t width) const {
    std::vector<double> values = element.at(frame);
    if (values.size() != particles.size() * width)
      refuse("its images, ids or species don't match its positions. Write it again");
    return values;
  }

  std::vector<double> sorted_ids(std::size_t frame) {
    std::vector<double> ids = per_particle(ids_, frame, 1);
    if (std::ranges::any_of(ids, [](double id) { return std::isnan(id); }))
      refuse("an id is NaN. Number the particles");
    order_.resize(ids.size());
    std::iota(order_.begin(), order_.end(), 0);
    std::ranges::sort(order_, {}, [&](std::size_t i) { return ids[i]; });
    ids = in_order(std::move(ids), 1);
    if (std::ranges::adjacent_find(ids) != ids.end())
      refuse(fmt::format("frame {} has one id twice. Give each particle its own", frame));
    return ids;
  }

  [[nodiscard]] std::vector<double> in_order(std::vector<double> values, std::size_t width) const {
    if (order_.empty()) return values;
    std::vector<double> sorted(values.size());
    for (std::size_t i = 0; i < order_.size(); ++i)
      std::copy_n(&values[order_[i] * width], width, &sorted[i * width]);
    return sorted;
  }

  // The edges' lengths, or a matrix with an edge a row.
  [[nodiscard]] Box box_of(const std::vector<double>& numbers) const {
    const bool is_matrix = numbers.size() == dimensions * dimensions;
    if (!is_matrix && numbers.size() != dimensions)
      refuse("its box has another dimension than its positions. Write it again");
    std::array<Vector3, 3> edges{};
    for (std::size_t i = 0; i < numbers.size(); ++i)
      (is_matrix ? edges[i / dimensions][i % dimensions] : edges[i][i]) = numbers[i];
    try {
      return {edges, {}, is_periodic_};
    } catch (const InputError& error) {
      throw InputError(Message("{}: {}", name, error.message()));
    }
  }

  void add_images(const std::vector<double>& images, const Box& box, std::vector<double>& positions) const {
    for (std::size_t at = 0; at < positions.size(); at += dimensions) {
      Vector3 shares{};
      for (std::size_t c = 0; c < dimensions; ++c) shares[c] = is_periodic_[c] ? images[at + c] : 0;
      const Vector3 shift = box.vector_of(shares);
      for (std::size_t c = 0; c < dimensions; ++c) positions[at + c] += shift[c];
    }
  }

  Element edges_, images_, ids_;
  std::vector<double> steps_, first_ids_;
  std::vector<std::size_t> order_;
  std::array<bool, 3> is_periodic_{true, true, true};
  std::optional<Box> box_;
};

}  // namespace

std::string h5md_group_of(const std::string& path, const SourceOptions& options) {
  if (("/" + path).find("/particles/") == std::string::npos) return "";
  const bool is_wanted =
      path.ends_with("/position/value") || (options.wants_velocities && path.ends_with("/velocity/value"));
  return is_wanted ? path.substr(0, path.rfind('/', path.rfind('/') - 1)) : "";
}

std::unique_ptr<Trajectory> open_h5md(std::shared_ptr<const Hdf5File> file, const std::string& group,
                                      const SourceOptions& options) {
  const std::string values = group + (options.wants_velocities ? "/velocity" : "/position");
  if (!hdf5::open_object(file->handle, values + "/value"))
    throw InputError(
        Message("{}: {} has no velocities. Write them, or drop <velocity>.", file->name, in_quotes(group)));
  return std::make_unique<H5md>(std::move(file), group, values);
}

}  // namespace monorun
