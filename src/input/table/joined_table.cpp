#include "input/table/joined_table.hpp"

namespace monorun {
namespace {

class JoinedTable : public Table {
 public:
  explicit JoinedTable(std::vector<std::unique_ptr<Table>> tables) : tables_(std::move(tables)) {
    static_cast<Described&>(*this) = *tables_[0];
    for (const auto& table : tables_)
      columns.insert(columns.end(), table->columns.begin(), table->columns.end());
  }

  Rows read(const Selection& selection) override {
    Rows rows;
    rows.values.resize(selection.values.size());
    std::size_t first = 0;
    for (const auto& table : tables_) {
      const auto within = [&](std::optional<std::size_t> column) {
        return column && *column - first < table->columns.size() ? std::optional(*column - first)
                                                                 : std::nullopt;
      };
      Selection own{{}, within(selection.time), within(selection.label)};
      for (const std::size_t column : selection.values) {
        if (const auto place = within(column)) own.values.push_back(*place);
      }
      Rows part = own.values.empty() && !own.time && !own.label ? Rows() : table->read(own);
      for (std::size_t i = 0, taken = 0; i < selection.values.size(); ++i) {
        if (within(selection.values[i])) rows.values[i] = std::move(part.values[taken++]);
      }
      if (own.label) rows.labels = std::move(part.labels);
      if (own.time) {
        rows.times = std::move(part.times);
        rows.first_stamp = part.first_stamp;
        rows.times_in_seconds = part.times_in_seconds;
      }
      first += table->columns.size();
    }
    return rows;
  }

 private:
  std::vector<std::unique_ptr<Table>> tables_;
};

}  // namespace

std::unique_ptr<Table> side_by_side(std::vector<std::unique_ptr<Table>> tables) {
  if (tables.size() == 1) return std::move(tables[0]);
  return std::make_unique<JoinedTable>(std::move(tables));
}

}  // namespace monorun
