// The program with one more task, which test_small_task.py runs. It is also the example of
// docs/architecture.md. A row throws darts at a square, and finds the area of a circle or a diamond in it.
#include <bit>
#include <cmath>
#include <random>

#include "base/numbers.hpp"
#include "cli/program.hpp"
#include "cli/study_keys.hpp"

namespace {

using namespace monorun;

struct Choices {
  Axis shape = text_axis("shape", "What the darts are to hit", "darts.shape", "circle");
  Axis radius{"radius", "Of the shape, in a square of the side 2", "darts.radius", {1}};
  std::uint64_t throws = 1000;
};

constexpr std::array<Key<Choices>, 3> keys{{
    {{"darts.shape", "circle", "circle; any other name is a diamond", Takes::list},
     [](Choices& c, std::string_view text) {
       c.shape = text_axis(c.shape.name, c.shape.description, c.shape.key, text);
     }},
    {{"darts.radius", "1", "of the shape", Takes::list},
     [](Choices& c, std::string_view text) {
       c.radius.values = parse_list(text, Range{0, 1});
     }},
    {{"darts.throws", "1000", "for each replicate"},
     [](Choices& c, std::string_view text) { c.throws = parse_count(text, 1e12); }},
}};

class Darts : public Task {
 public:
  Darts(const Choices& choices, std::uint64_t seed)
      : schema_{.axes = {choices.shape, choices.radius},
                .fields = {{"area", "Estimate of the shape's area"},
                           {"hits", "Darts in each quadrant of the shape", {{"quadrant", "Its number", 4}}}},
                .derived = {{"square", "Area of the square around the shape"}}},
        throws_(choices.throws),
        seed_(seed) {}

  [[nodiscard]] const Schema& schema() const override { return schema_; }

  [[nodiscard]] Cost cost(Point /*point*/, Point /*planned*/) const override {
    return {50 * static_cast<double>(throws_)};
  }

  [[nodiscard]] Fill filler(const Workload& /*workload*/) const override {
    return [this](std::span<const Row> rows, Output& output) {
      for (const Row& row : rows) throw_darts(row, output);
    };
  }

  [[nodiscard]] Points derive(const Points& points) const override {
    Points squares(points.size(), 1);
    for (std::size_t i = 0; i < points.size(); ++i) squares[i][0] = square(2 * points[i][1]);
    return squares;
  }

  [[nodiscard]] FixedSettings fixed_settings() const override {
    return {{"darts.throws", static_cast<std::int64_t>(throws_)}};
  }

 private:
  void throw_darts(const Row& row, Output& output) const {
    std::uint64_t stream = mix_bits(mix_bits(seed_) + row.replicate);
    for (const double value : row.point) stream = mix_bits(stream + std::bit_cast<std::uint64_t>(value));
    std::mt19937_64 engine(stream);
    std::uniform_real_distribution<double> place(-1, 1);
    const bool is_circle = row.point[0] == code_of("circle");
    std::array<double, 4> hits{};
    for (std::uint64_t i = 0; i < throws_; ++i) {
      if (i % 10000 == 0 && !output.keep_going()) return;
      const double x = place(engine);
      const double y = place(engine);
      if ((is_circle ? std::hypot(x, y) : std::abs(x) + std::abs(y)) < row.point[1])
        ++hits[(x < 0 ? 1 : 0) + (y < 0 ? 2 : 0)];
    }
    output.store({}, [&](ResultRow results) {
      results.set("area", 4 * (hits[0] + hits[1] + hits[2] + hits[3]) / static_cast<double>(throws_));
      std::ranges::copy(hits, results.at("hits").begin());
    });
  }

  Schema schema_;
  std::uint64_t throws_, seed_;
};

std::shared_ptr<const Task> make_darts(const StudyText& text, std::uint64_t seed) {
  Choices choices;
  read_keys(text, keys, choices);
  return std::make_shared<Darts>(choices, seed);
}

}  // namespace

int main(int argc, char** argv) {
  task_kinds().push_back({.rows = "darts", .models = {"darts"}, .keys = help_of(keys), .make = make_darts});
  return run_program(argc, argv);
}
