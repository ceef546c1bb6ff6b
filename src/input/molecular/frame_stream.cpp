#include "input/molecular/frame_stream.hpp"

#include <cmath>
#include <nlohmann/json.hpp>

#include "base/text.hpp"

namespace monorun {
namespace {

Message fault_text(const std::string& code, const std::string& detail) {
  if (code == "topology")
    return Message("<topology> can't be read ({}). Give a .tpr, .gro, .pdb, .psf or .prmtop file.", detail);
  if (code == "atoms")
    return Message(
        "<topology> does not belong to it: {}. Give the topology of just the atoms that were written.",
        detail);
  if (code == "select")
    return Message("<select> is no selection of MDAnalysis ({}). Write it as in <select='name OW'>.", detail);
  if (code == "no_atoms") return Message("the choice leaves no atom. Its atoms are: {}.", detail);
  if (code == "types") return Message("<types>: it has no such type. Its types are: {}.", detail);
  if (code == "needs_topology")
    return Message(
        "{} needs the atoms' names and molecules, which it does not hold. Add them, as in <topology=md.tpr>.",
        Message::option(detail));
  return Message("it can't be read ({}). Check that the file is whole.", detail);
}

void add_note(const std::string& code, const std::string& detail, Findings& findings) {
  if (code == "bonded") {
    doubt(findings, "bonded_atoms_pooled",
          "Atoms of one molecule are pooled. They also rotate about its centre, which makes D too high at "
          "short times, and they move together, which makes its error too small. Add <molecules>{}, or "
          "choose one atom of each molecule with <select>.",
          detail.empty() ? Message() : Message(" with <topology>"));
  } else if (code == "unlike") {
    doubt(findings, "types_pooled", "Unlike particles are pooled: {}. Choose some with <types> or <select>.",
          detail);
  } else if (code == "unlike_chosen") {
    warn(findings, "types_pooled", "The choice pools unlike particles: {}.", detail);
  } else if (code == "unnamed") {
    warn(findings, "types_pooled",
         "The file does not name its atoms, so all are pooled, whatever they are. With <topology>, "
         "<select> picks some, and <molecules> takes their molecules.");
  } else if (code == "residues") {
    warn(findings, "molecules_by_residue",
         "The topology has no bonds, so each residue is taken for a molecule.");
  } else if (code == "wrong_residues") {
    doubt(
        findings, "molecules_by_residue",
        "The topology has no bonds, so each residue is taken for a molecule, though some are parts of a "
        "chain, or one holds all atoms. Give a <topology> with bonds, such as a .tpr, .psf or .prmtop file.");
  } else if (code == "only_counted") {
    warn(findings, "stamps_not_used",
         "Its times only count the frames, at 1 ps each, which converters write when they have no times. So "
         "they are not used.");
  } else {
    warn(findings, "unreadable_frames",
         "The file is cut off or damaged after {} frames, and only those are used.", detail);
  }
}

class FrameStream : public Trajectory {
 public:
  explicit FrameStream(std::unique_ptr<Bytes> bytes) : bytes_(std::move(bytes)) {
    name = bytes_->name();
    holds_positions = is_chosen = true;
    next_tag();
    const nlohmann::json header = read_json();
    format = header["format"];
    unit = header["unit"];
    particles = header["particles"];
    stated_frames = header["frames"];
    if (header["has_times"]) clocks.push_back({"time", FrameClock::Kind::time, header["time_unit"]});
    if (header["has_steps"]) clocks.push_back({"step", FrameClock::Kind::steps});
  }

  bool next(Snapshot& frame) override {
    if (next_tag() != 'F') return drop_restarted_steps(), false;
    std::array<double, 2> stamps{};
    std::array<Vector3, 3> edges{};
    frame.positions.resize(3 * particles.size());
    read_exactly(std::span<double>(stamps));
    read_exactly(std::span<Vector3>(edges));
    read_exactly(std::span(frame.positions));
    for (FrameClock& clock : clocks)
      clock.stamps.push_back(stamps[clock.kind == FrameClock::Kind::time ? 0 : 1]);
    check_trajectory_size(name, static_cast<double>(particles.size()), static_cast<double>(++frames_), 3);
    frame.box.reset();
    if (edges != std::array<Vector3, 3>{})
      naming(fmt::format("{}, frame {}", name, frames_ - 1), [&] {
        frame.box = Box(edges, {}, {true, true, true});
      });
    return true;
  }

 private:
  template <class T>
  void read_exactly(std::span<T> values) {
    if (bytes_->read({reinterpret_cast<char*>(values.data()), values.size_bytes()}) == values.size_bytes())
      return;
    throw AccessError(fmt::format(
        "The library that reads {} ended after {} frames. The file may be damaged, or the memory full.", name,
        frames_));
  }

  nlohmann::json read_json() {
    std::uint64_t size = 0;
    read_exactly(std::span(&size, 1));
    std::string text(size, ' ');
    read_exactly(std::span(text));
    return nlohmann::json::parse(text);
  }

  // Of the next record that is no note and no fault.
  char next_tag() {
    while (true) {
      char tag = 0;
      read_exactly(std::span(&tag, 1));
      if (tag != 'N' && tag != 'X') return tag;
      const nlohmann::json record = read_json();
      const std::string code = record["code"];
      const std::string detail = printable(first_bytes(record["detail"].get<std::string>(), 400));
      if (code == "memory") throw std::bad_alloc();
      if (tag == 'X') throw InputError(Message("{}: {}", name, fault_text(code, detail)));
      add_note(code, detail, findings);
    }
  }

  // Parts that were joined with new times may each count their steps from 0.
  void drop_restarted_steps() {
    for (std::size_t n = 1; clocks.size() == 2 && n < frames_; ++n) {
      if (clocks[1].stamps[n] <= clocks[1].stamps[n - 1] && clocks[0].stamps[n] > clocks[0].stamps[n - 1])
        clocks.pop_back();
    }
  }

  std::unique_ptr<Bytes> bytes_;
  std::size_t frames_ = 0;
};

}  // namespace

std::unique_ptr<Trajectory> open_frame_stream(std::unique_ptr<Bytes> bytes) {
  return std::make_unique<FrameStream>(std::move(bytes));
}

}  // namespace monorun
