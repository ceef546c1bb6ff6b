#include "batch/reader.hpp"

#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/wait.h>

#include <csignal>
#include <cstring>
#include <fstream>
#include <iostream>

namespace monorun {
namespace {

void record_lack_of_memory(ResultRow row) {
  record_failure(Failure::memory,
                 Message("Out of memory. Run the same command again with more: raise <memory>, or the memory "
                         "that the job has for each task.")
                     .text(Audience::command_line),
                 row);
}

Results row_of_file(Fields fields, const std::function<CommandResults()>& results_of) {
  Results row(fields, 1);
  try {
    record_answer(results_of(), {row, 0});
  } catch (const AccessError& error) {
    record_failure(Failure::system, error.what(), {row, 0});
  } catch (const InputError& error) {
    record_failure(Failure::input, error.what(), {row, 0});
  } catch (const std::bad_alloc&) {
    record_lack_of_memory({row, 0});
  } catch (const std::exception& error) {
    record_failure(Failure::system, error.what(), {row, 0});
  }
  return row;
}

}  // namespace

Reader::Reply Reader::ask(const std::string& file, const KeepGoing& keep_going, Results& row) {
  const Child& child = child_ ? *child_ : child_.emplace(words_);
  child.write({file.c_str(), file.size() + 1});
  std::vector<double> values(values_per_row(fields_));
  for (std::span room(reinterpret_cast<char*>(values.data()), values.size() * sizeof(double));
       !room.empty();) {
    while (!child.has_answered()) {
      if (!keep_going()) return Reply::abandoned;
    }
    const std::size_t count = child.read(room);
    if (count == 0) return Reply::none;
    room = room.subspan(count);
  }
  for (std::size_t field = 0, at = 0; field < fields_.size(); at += fields_[field++].extent())
    std::copy_n(&values[at], fields_[field].extent(), row.at(field, 0).begin());
  return Reply::whole;
}

std::optional<Results> Reader::read(const std::string& file, const KeepGoing& keep_going) {
  Results row(fields_, 1);
  int status = 0;
  // One death may have another cause, such as a neighbour that took the memory.
  for (int attempt = 0; attempt < 2; ++attempt) {
    const Reply reply = ask(file, keep_going, row);
    if (reply == Reply::whole) {
      if (ResultRow(row, 0).at("failure")[0] > static_cast<double>(Failure::input)) child_.reset();
      return row;
    }
    if (reply == Reply::none && child_) status = child_->finish();
    child_.reset();
    if (reply == Reply::abandoned) return std::nullopt;
  }
  if (WIFSIGNALED(status) && WTERMSIG(status) == SIGKILL) {
    record_lack_of_memory({row, 0});
  } else {
    record_failure(Failure::system,
                   fmt::format("Reading it ended with {}. The file may be damaged: try it alone.",
                               WIFSIGNALED(status) ? strsignal(WTERMSIG(status)) : "no answer"),
                   {row, 0});
  }
  return row;
}

void serve_rows(Fields fields, std::optional<double> memory,
                const std::function<CommandResults(const std::string& file)>& results_of) {
  prctl(PR_SET_PDEATHSIG, SIGKILL);
  std::ofstream("/proc/self/oom_score_adj") << 1000;  // so that the system kills this process, and no rank
  if (rlimit limit{}; memory && getrlimit(RLIMIT_DATA, &limit) == 0) {
    limit.rlim_cur = std::min(limit.rlim_cur, static_cast<rlim_t>(*memory));
    setrlimit(RLIMIT_DATA, &limit);
  }
  for (std::string file; std::getline(std::cin, file, '\0');) {
    const Results row = row_of_file(fields, [&] { return results_of(file); });
    std::string bytes;
    for (std::size_t field = 0; field < fields.size(); ++field)
      bytes.append(reinterpret_cast<const char*>(row.at(field, 0).data()), row.at(field, 0).size_bytes());
    if (!(std::cout << bytes << std::flush)) return;
  }
}

}  // namespace monorun
