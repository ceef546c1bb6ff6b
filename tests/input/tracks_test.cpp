#include "base/threads.hpp"
#include "input/bytes/in_memory.hpp"
#include "input/tracks/frame_store.hpp"
#include "input/tracks/unwrap.hpp"
#include "support/reading.hpp"

namespace monorun::testing {
BOOST_AUTO_TEST_SUITE(input_tracks)

BOOST_AUTO_TEST_CASE(a_store_gives_the_same_in_memory_and_on_disk) {
  constexpr std::size_t series = 37;
  constexpr std::size_t frames = 101;
  std::vector<double> all = random_walk(series * frames, 1);
  for (double& x : std::span(all).first(all.size() / 2)) x = static_cast<float>(x);  // which is held apart
  for (const std::size_t memory : {std::size_t{0}, std::size_t{20000}, FrameStore::usual_memory}) {
    const ThreadLimit limit(memory == 0 ? 1 : 2);
    FrameStore store(series, memory);
    for (std::size_t n = 0; n < frames; ++n) store.append(std::span(all).subspan(n * series, series));
    store.finish();
    std::vector<double> read;
    read.resize(25 * store.frames());
    store.read(5, 30, read);
    std::vector<double> expected;
    for (std::size_t i = 0; i < 25 * frames; ++i)
      expected.push_back(all[i % frames * series + 5 + i / frames]);
    BOOST_TEST(read == expected);
  }
}

BOOST_AUTO_TEST_CASE(unwrapping_undoes_wrapping_across_lost_frames) {
  const Box box({{{16, 0, 0}, {7, 16, 0}, {-5, 3, 20}}}, {}, {true, true, true});
  const std::vector<double> x = random_walk(6000, 1);
  std::vector<Vector3> path;
  for (std::size_t n = 0; n < 2000; ++n) {
    Vector3 shares = box.shares_of({x[n], x[2000 + n] - x[2000], x[4000 + n] - x[4000]});
    for (double& share : shares) share = n % 100 == 50 ? missing : share - std::floor(share);
    path.push_back(box.vector_of(shares));
  }
  HalfSteps steps;
  unwrap_by_steps(path, std::vector(path.size(), &box), steps);
  // Each of under 2,000 wraps rounds a number below 200.
  BOOST_TEST(largest_difference(path.back(), Vector3{x[1999], x[3999] - x[2000], x[5999] - x[4000]}) <
             2000 * 200 * 1.2e-16);
  BOOST_TEST(!steps.are_many());
}

BOOST_AUTO_TEST_CASE(a_long_gap_takes_no_room) {
  const Recording read = recording_of(
      "track,frame,x\n1,0,1.5\n1,1,2\n1,3,3\n1,900000000,4\n1,900000001,5\n2,1,NaN\n2,2,6\n", with_dt(1));
  BOOST_TEST(same_bits(values_of(read.pool)[0], std::vector<double>{1.5, 2, missing, 3, 4, 5, 6}));
  BOOST_TEST(read.pool.pieces.size() == 3);
  BOOST_TEST(read.pool.pieces[2].first_frame == 2);
  BOOST_TEST(read.tracks == std::vector<std::string>({"1", "2"}));
  BOOST_TEST(read.read.gaps == 2);
}

BOOST_AUTO_TEST_CASE(an_array_is_copied_only_where_its_values_change) {
  const std::vector<double> x{missing, 1, 2, missing, 4, 3};
  const std::string fields = "{'descr': '<f8', 'fortran_order': False, 'shape': (6,)}\n";
  const std::string header =
      fmt::format("\x93NUMPY\x01{0}{1}{0}{2}", '\0', static_cast<char>(fields.size()), fields);
  const std::string_view data(static_cast<const char*>(static_cast<const void*>(x.data())),
                              x.size() * sizeof(double));
  const auto is_viewed = [&](const Request& request) {
    const Recording read = read_recording(open_source(array_in_memory("x", header, data), {}), request);
    BOOST_TEST((read.read.samples == 4 && read.read.gaps == 1 && x[2] == 2));
    return read.pool.only_series.value_or(Track()).values.data() == &x[1];
  };
  Request request = with_dt(1, "1");
  request.time_column = request.track_column = "none";
  request.box = {0};
  BOOST_TEST((is_viewed(with_dt(1)) && is_viewed(request)));
  request.box = {1.5};
  BOOST_TEST(!is_viewed(request));
  request = with_dt(1);
  request.log = true;
  BOOST_TEST(!is_viewed(request));
}

BOOST_AUTO_TEST_SUITE_END()
}  // namespace monorun::testing
