#include "input/tracks/conversion.hpp"

#include <algorithm>
#include <cmath>

#include "base/numbers.hpp"
#include "base/values.hpp"
#include "input/table/units.hpp"

namespace monorun {
namespace {

bool is_length(std::string_view unit) { return metres_in(unit).has_value(); }

// Where a length is asked for, A is no ampere.
std::string usual_length(std::string_view unit) { return unit == "A" ? "Å" : plain_unit(unit); }

// The same pool with each value times the factor.
Pool scaled(Pool pool, double factor) {
  for (Circle& circle : pool.circles) circle = {circle.low * factor, circle.period * factor};
  if (const std::optional<Track>& series = pool.only_series) {
    std::vector<double> values(series->values.size());
    std::ranges::transform(series->values, values.begin(), [&](double x) { return x * factor; });
    const Pool own = pool_of_series(std::move(values), {series->omissions.begin(), series->omissions.end()});
    pool.load = own.load;
    pool.only_series = own.only_series;
    return pool;
  }
  pool.load = [factor, load = pool.load](std::size_t first, std::size_t end, Values& to) {
    const std::size_t before = to[0].size();
    load(first, end, to);
    for (std::vector<double>& coordinate : to) {
      for (double& x : std::span(coordinate).subspan(before)) x *= factor;
    }
  };
  return pool;
}

void take_pixel_size(const Request& request, const Measure& size, Recording& recording) {
  const std::string& own = recording.unit;
  // The integral of a rate in px/s over milliseconds has a blank in its unit, and counts no pixels.
  if (is_length(own) || own.find(' ') != std::string::npos) {
    doubt(
        recording.read.findings, "pixel_size_of_lengths",
        "The values are in {} already, and <pixel-size> scales them again. Drop it. If they are pixels all "
        "the same, add {} to confirm it.",
        in_quotes(own),
        Message::option("unit", request.values == ValueKind::velocity ? "px/" + recording.time_unit : "px"));
  }
  recording.unit = size.unit;
}

double length_factor(const std::string& from, const std::string& to) {
  if (usual_length(from) == to) return 1;
  if (const auto one = metres_in(from), other = metres_in(to); one && other)
    return static_cast<double>(*one / *other);
  if (from == "deg" && to == "rad") return pi / 180;
  if (from == "rad" && to == "deg") return 180 / pi;
  if (from.empty() || from == "px") {
    throw InputError(
        Message("<report-in> can't convert {}. Give the size of a pixel, as in <pixel-size=0.122um>{}.",
                from.empty() ? "values without a unit" : "pixels",
                from.empty() ? Message(", or their unit, as in <unit=nm>") : Message()));
  }
  throw InputError(
      Message("<report-in> can't convert the values from {} to {}. Keep their unit, as in <report-in={}2/s>.",
              in_quotes(from), to.empty() ? "no unit" : in_quotes(to), from));
}

// A year of open days is shorter than the calendar's, and nothing says which is meant.
void refuse_closed_times(const Recording& recording, const std::string& to) {
  for (const Finding& finding : recording.read.findings) {
    const bool are_days = finding.code == "trading_days";
    if (!are_days && finding.code != "trading_hours") continue;
    if (seconds_in(to).value_or(infinity) <= (are_days ? 86400 : 3600)) continue;
    throw InputError(Message(
        "<report-in> can't convert to {}, as the time counts trading {} alone. Drop it, and give the time "
        "per row as a fraction of that unit, as in <dt=1/252> for daily rows and a year of 252 trading days.",
        in_quotes(to), are_days ? "days" : "hours"));
  }
}

double time_factor(const Recording& recording, const std::string& to) {
  const std::string& from = recording.time_unit;
  if (from == to) return 1;
  refuse_closed_times(recording, to);
  // For D, a year is the Julian one.
  const auto length_of = [](std::string_view unit) {
    return unit == "yr" ? std::optional(365.25L * 86400) : seconds_in(unit);
  };
  if (const auto one = length_of(from), other = length_of(to); one && other)
    return static_cast<double>(*one / *other);
  throw InputError(
      Message("<report-in> can't convert the times, as {}. Give the spacing with its true unit: <dt={:.6g}s> "
              "if they are seconds.",
              from.empty() ? "their unit is not known" : fmt::format("a {} has no fixed length", from),
              recording.dt));
}

}  // namespace

Measure parse_measure(std::string_view text, bool (*is_known)(std::string_view), Range positive) {
  const std::size_t end = text.find_last_of("0123456789.") + 1;
  const bool has_unit = is_known(trim(text.substr(end)));
  const std::string_view number = has_unit ? text.substr(0, end) : text;
  const std::size_t slash = number.find('/');
  const double divisor =
      slash == std::string_view::npos ? 1 : to_number(trim(number.substr(slash + 1))).value_or(0);
  const double value = divisor > 0 ? parse_real(trim(number.substr(0, slash)), positive) / divisor : 0;
  return {value >= positive.low && value <= positive.high ? value : parse_real(number, positive),
          has_unit ? usual_length(trim(text.substr(end))) : ""};
}

Measure parse_pixel_size(std::string_view text) {
  if (const std::size_t slash = text.rfind('/');
      slash != std::string_view::npos && plain_unit(text.substr(slash + 1)) == "px")
    text = trim(text.substr(0, slash));
  const std::string_view unit = trim(text.substr(text.find_last_of("0123456789.") + 1));
  if (!unit.empty() && !is_length(unit))
    throw InputError(fmt::format(
        "{} is no length. Write it as in 0.122um, with pm, A, nm, um, mm, cm, m or km.", in_quotes(text)));
  return parse_measure(text, is_length);
}

UnitOfD parse_unit_of_D(std::string_view text) {
  std::string plain = replace_all(replace_all(text, "⁻¹", "-1"), "^-1", "-1");
  if (const std::size_t gap = plain.rfind(' '); plain.ends_with("-1") && gap != std::string::npos)
    plain = plain.substr(0, gap) + "/" + plain.substr(gap + 1, plain.size() - gap - 3);
  const auto parts = split(plain, '/');
  const std::string time = parts.size() == 2 ? plain_unit(parts[1]) : "";
  if (seconds_in(time) || time == "yr" || time == "month") {
    const std::string_view square = trim(parts[0]);
    if (square == "1") return {"", time};
    for (const std::string_view power : {"^2", "**2", "²", "2"}) {
      const std::string length =
          square.ends_with(power) ? usual_length(square.substr(0, square.size() - power.size())) : "";
      if (!length.empty()) return {length, time};
    }
  }
  throw InputError(
      fmt::format("{} is no unit of D. Write a squared length over a time, as in um2/s, cm2/s or A2/ps.",
                  in_quotes(text)));
}

void name_unit(const Request& request, Recording& recording) {
  if (request.unit.empty()) return;
  if (request.values == ValueKind::velocity && is_length(request.unit)) {
    throw InputError(Message("with <velocity>, <unit> names that of the rate, as in {}.",
                             Message::option("unit", request.unit + "/s")));
  }
  // Whoever names another length may mean to convert. Pixels can't be meant so.
  if (!recording.unit.empty() && usual_length(recording.unit) != usual_length(request.unit) &&
      !request.unit.starts_with("px")) {
    throw InputError(Message(
        "the values are in {}, and <unit> says {}. Drop it: <report-in> converts the answer, and "
        "<pixel-size> scales pixels. "
        "If the file is wrong, give <unit=px> with the true size of its unit, as in <pixel-size=1nm>.",
        in_quotes(recording.unit), in_quotes(request.unit)));
  }
  recording.unit = request.unit;
}

void convert_units(const Request& request, Recording& recording) {
  double factor = 1;
  if (const std::optional<Measure>& size = request.pixel_size) {
    take_pixel_size(request, *size, recording);
    factor = size->value;
  }
  if (const std::optional<UnitOfD>& wanted = request.report_in) {
    factor *= length_factor(recording.unit, wanted->length);
    recording.dt *= time_factor(recording, wanted->time);
    recording.unit = wanted->length;
    recording.time_unit = wanted->time;
  }
  if (factor != 1) recording.pool = scaled(std::move(recording.pool), factor);
}

}  // namespace monorun
