#pragma once

#include "hdf5_input/hdf5_table.hpp"
#include "input/arrays/cube.hpp"

namespace monorun {

// A dataset by (frame, particle, coordinate).
class Hdf5Cube : public Cube {
 public:
  Hdf5Cube(std::shared_ptr<const Hdf5File> source, const std::string& path);

 protected:
  void read_frame(std::size_t frame, std::vector<double>& positions) override;

  std::shared_ptr<const Hdf5File> file;

 private:
  std::shared_ptr<const hdf5::Dataset> dataset_;
  CfVariable variable_;
  std::vector<double> block_;
  std::size_t block_start_ = 0;
};

}  // namespace monorun
