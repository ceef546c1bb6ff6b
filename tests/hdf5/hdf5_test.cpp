#include <unistd.h>

#include "hdf5/attributes.hpp"
#include "hdf5/dataset.hpp"
#include "hdf5/file.hpp"
#include "hdf5/links.hpp"
#include "support/testing.hpp"

namespace monorun::testing {
namespace {

using namespace hdf5;
using Names = std::vector<std::string>;

struct ScratchFile {
  ScratchFile() = default;
  ScratchFile(const ScratchFile&) = delete;
  ScratchFile& operator=(const ScratchFile&) = delete;
  ~ScratchFile() { unlink(path.c_str()); }

  static Handle create(const std::filesystem::path& place) {
    start_library();
    return create_file(place);
  }

  std::filesystem::path path =
      std::filesystem::temp_directory_path() / ("monorun-test-" + std::to_string(getpid()) + ".h5");
  Handle file = create(path);
};

}  // namespace

BOOST_FIXTURE_TEST_SUITE(hdf5_layer, ScratchFile)

BOOST_AUTO_TEST_CASE(attributes_come_back) {
  for (const Attribute& value : {Attribute(std::int64_t{-3}), Attribute(0.1), Attribute("größe\n")}) {
    write_attribute(file, to_text(value), value);
    BOOST_TEST((read_attribute(file, to_text(value)) == value));
  }
  write_codes(file, "codes", std::array<std::int8_t, 2>{4, -5});
  BOOST_TEST(read_numbers(file, "codes") == std::vector<double>({4, -5}));
  BOOST_TEST(!read_attribute(file, "codes"));
  BOOST_TEST(!read_attribute(file, "absent"));
  BOOST_TEST(read_texts(file, "0.1").empty());
  BOOST_TEST(list_attributes(file) == Names({"-3", "0.1", "codes", "größe\n"}));
}

BOOST_AUTO_TEST_CASE(a_box_is_part_of_a_dataset) {
  const Dataset dataset = Dataset::create(file, "a", type_of<std::int32_t>(), {2, 3});
  dataset.write(dataset.whole(), std::array<std::int32_t, 6>{1, 2, 3, 4, 5, 6}.data());
  std::vector<double> column(2);
  Dataset::open(file, "a").read({{0, 1}, {2, 1}}, column.data());
  BOOST_TEST(column == std::vector<double>({2, 5}));
  BOOST_CHECK_THROW(dataset.read({{0, 3}, {2, 1}}, column.data()), Error);
  BOOST_CHECK_THROW(dataset.read({{0}, {2}}, column.data()), Error);
  const Dataset axis = Dataset::create(file, "time", type_of<double>(), {3});
  axis.make_dimension("time");
  dataset.attach(1, axis);
  BOOST_TEST(dataset.scale_of(0).empty());
  BOOST_TEST(dataset.scale_of(1) == "/time");
  const Dataset odd = Dataset::create(file, "b", type_of<double>(), {2, 3});
  write_attribute(odd.handle(), "DIMENSION_LIST", 1e308);
  BOOST_TEST(odd.scale_of(1).empty());
}

BOOST_AUTO_TEST_CASE(records_are_read_member_by_member) {
  struct Record {
    std::uint16_t id;
    std::array<float, 2> place;
  };
  const hsize_t two = 2;
  const Handle type(H5Tcreate(H5T_COMPOUND, sizeof(Record)), "make a type");
  H5Tinsert(type.id(), "id", offsetof(Record, id), H5T_NATIVE_UINT16);
  H5Tinsert(type.id(), "place", offsetof(Record, place),
            Handle(H5Tarray_create2(H5T_NATIVE_FLOAT, 1, &two), "make a type").id());
  const Dataset dataset = Dataset::create(file, "a", type.id(), {2});
  const std::array records{Record{7, {1, 2}}, Record{8, {3, 4}}};
  H5Dwrite(dataset.handle().id(), type.id(), H5S_ALL, H5S_ALL, H5P_DEFAULT, records.data());
  const std::vector<Member> members = dataset.members();
  BOOST_TEST((members.at(0).is_integer && !members[0].is_signed && members[0].bytes == 2));
  std::vector<double> places(4);
  dataset.read(dataset.whole(), members.at(1), places.data());
  BOOST_TEST(places == std::vector<double>({1, 2, 3, 4}));
}

BOOST_AUTO_TEST_CASE(links_are_followed_but_not_for_ever) {
  Dataset::create(file, "a", type_of<double>(), {1});
  H5Lcreate_soft("/", file.id(), "up", H5P_DEFAULT, H5P_DEFAULT);
  const Listing listing = list_datasets(file);
  BOOST_TEST(listing.datasets == Names{"a"});
  BOOST_TEST(listing.linked == Names({"up/a", "up/up/a", "up/up/up/a"}));
  H5Lcreate_soft("/gone", file.id(), "lost", H5P_DEFAULT, H5P_DEFAULT);
  BOOST_TEST(list_datasets(file).broken.at(0) == "lost");
}

BOOST_AUTO_TEST_CASE(a_failure_says_what_and_why) {
  BOOST_TEST(!is_hdf5("/dev/null"));
  BOOST_CHECK_EXCEPTION(Dataset::open(file, "absent"), Error, [](const Error& error) {
    return std::string(error.what()).starts_with("HDF5 could not open absent: object");
  });
  file.close();
  BOOST_TEST(is_hdf5(path));
  const Handle reader = open_file(path, Access::read);
  BOOST_CHECK_THROW(write_attribute(reader, "a", 1.0), Error);
}

BOOST_AUTO_TEST_SUITE_END()
}  // namespace monorun::testing
