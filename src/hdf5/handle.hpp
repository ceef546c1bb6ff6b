#pragma once

#include <hdf5.h>

#include <stdexcept>
#include <string>
#include <utility>

namespace monorun::hdf5 {

// What a failure shows to be at fault.
enum class Fault { content, system, unknown };

// Carries HDF5's own reason.
class Error : public std::runtime_error {
 public:
  explicit Error(const std::string& reason, Fault fault = Fault::content)
      : std::runtime_error(reason), fault_(fault) {}
  [[nodiscard]] Fault fault() const { return fault_; }

 private:
  Fault fault_;
};

// Silences HDF5's stack traces and its clean-up at exit, which crashes on a file that failed to close.
// Call it before MPI_Init, or MPI_Finalize runs that clean-up.
void start_library();
std::string library_version();
// Whether HDF5_USE_FILE_LOCKING was switched on.
bool user_asks_for_locks();

[[noreturn]] void fail(std::string_view action);

template <class Status>
Status check(Status status, std::string_view action) {
  if (status < 0) fail(action);
  return status;
}

// Owns any HDF5 identifier.
class Handle {
 public:
  Handle(hid_t id, std::string_view action) : id_(check(id, action)) {}
  Handle(Handle&& other) noexcept : id_(std::exchange(other.id_, H5I_INVALID_HID)) {}
  Handle& operator=(Handle&&) = delete;
  ~Handle() {
    if (id_ >= 0) H5Idec_ref(id_);
  }

  [[nodiscard]] hid_t id() const { return id_; }
  // Closes now, so that a failure is seen.
  void close() { check(H5Idec_ref(std::exchange(id_, H5I_INVALID_HID)), "close the file"); }

 private:
  hid_t id_;
};

}  // namespace monorun::hdf5
