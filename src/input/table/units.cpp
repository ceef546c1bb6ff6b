#include "input/table/units.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "base/text.hpp"

namespace monorun {
namespace {

bool is_among(std::string_view word, std::string_view list) {
  return std::ranges::count(split(list, ','), word) > 0;
}

struct Spelling {
  std::string_view usual, others;
  long double seconds = 0, metres = 0;
};

constexpr std::array<Spelling, 27> spellings{
    {{"fs", "femtosecond", 1e-15L},
     {"ps", "picosecond", 1e-12L},
     {"ns", "nanosecond", 1e-9L},
     {"µs", "us,μs,usec,microsecond", 1e-6L},
     {"ms", "msec,millisecond", 1e-3L},
     {"s", "sec,second", 1},
     {"min", "minute", 60},
     {"h", "hr,hour", 3600},
     {"d", "day", 86400},
     {"week", "week", 604800},
     {"month", "month"},
     {"yr", "year"},
     {"pm", "picometer,picometre", 0, 1e-12L},
     {"Å", "angstrom,ångström,ang,å,\u212b", 0, 1e-10L},
     {"nm", "nanometer,nanometre", 0, 1e-9L},
     {"µm", "um,μm,micron,micrometer,micrometre", 0, 1e-6L},
     {"mm", "millimeter,millimetre", 0, 1e-3L},
     {"cm", "centimeter,centimetre", 0, 1e-2L},
     {"m", "meter,metre", 0, 1},
     {"km", "kilometer,kilometre", 0, 1e3L},
     {"inch", "in,inch,inches", 0, 0.0254L},
     {"rad", "radian"},
     {"px", "pixel,pix"},
     {"V", "volt"},
     {"deg", "degree,°"},
     {"degrees_east", "degree_east,degree_e,degrees_e,degreee,degreese"},
     {"degrees_north", "degree_north,degree_n,degrees_n,degreen,degreesn"}}};

const Spelling* spelling_of(std::string_view unit) {
  const std::string lower = lower_case(unit);
  const std::string_view singular =
      std::string_view(lower).substr(0, lower.size() - (lower.ends_with('s') ? 1 : 0));
  const auto* found = std::ranges::find_if(spellings, [&](const Spelling& spelling) {
    return unit == spelling.usual || is_among(lower, spelling.others) || is_among(singular, spelling.others);
  });
  return found == spellings.end() ? nullptr : found;
}

std::string_view without_brackets(std::string_view text) {
  text = trim(text);
  const bool has_brackets =
      (text.starts_with('(') && text.ends_with(')')) || (text.starts_with('[') && text.ends_with(']'));
  return has_brackets ? trim(text.substr(1, text.size() - 2)) : text;
}

}  // namespace

bool is_unit(std::string_view text) {
  constexpr std::string_view others =
      "-,1,%,s,ms,ns,ps,fs,min,h,d,yr,m,km,cm,mm,nm,pm,rad,mrad,°c,degc,deg "
      "c,k,v,mv,µv,uv,kv,a,ma,µa,ua,na,n,nn,pn,pa,hpa,kpa,mpa,bar,mbar,hz,khz,mhz,kg,g,mg,a.u.,au,counts,eur,"
      "usd,mol,kj,kcal,ev,j,w,ppm,ts,rn";
  text = without_brackets(text);
  return text.size() < 20 && std::ranges::all_of(split(text, '/'), [&](std::string_view part) {
           part = part.substr(0, part.find('^'));
           return spelling_of(part) != nullptr || is_among(lower_case(part), others);
         });
}

std::string plain_unit(std::string_view text) {
  text = without_brackets(text);
  if (const Spelling* spelling = spelling_of(text)) return std::string(spelling->usual);
  // CF and H5MD write m/s as `m s-1`.
  if (const auto words = split(text, ' '); words.size() == 2 && words[1].ends_with("-1")) {
    const Spelling* length = spelling_of(words[0]);
    const Spelling* time = spelling_of(words[1].substr(0, words[1].size() - 2));
    if (length != nullptr && time != nullptr && time->seconds > 0)
      return std::string(length->usual).append("/").append(time->usual);
  }
  const bool is_printable =
      std::ranges::none_of(text, [](char c) { return static_cast<unsigned char>(c) < ' '; });
  return text == "-" || text == "1" || text.size() > 30 || !is_printable ? "" : std::string(text);
}

std::string unit_in(std::string_view name) {
  const std::size_t bracket = name.find_last_of("([");
  if (bracket != std::string_view::npos)
    return bracket > 0 && is_unit(name.substr(bracket)) ? plain_unit(name.substr(bracket)) : "";
  const std::size_t mark = name.find_last_of("/_");
  if (mark == std::string_view::npos || mark == 0) return "";
  // x_min, x_d and x_m are seldom units.
  const std::string unit = plain_unit(name.substr(mark + 1));
  return is_among(unit, "fs,ps,ns,µs,ms,s,Å,nm,µm,mm,cm,px,rad,deg") ? unit : "";
}

std::optional<long double> seconds_in(std::string_view unit) {
  const Spelling* spelling = spelling_of(without_brackets(unit));
  return spelling != nullptr && spelling->seconds > 0 ? std::optional(spelling->seconds) : std::nullopt;
}

std::optional<long double> metres_in(std::string_view unit) {
  long double factor = 1;
  if (const std::size_t slash = unit.find('/'), gap = unit.rfind(' ');
      slash < gap && gap != std::string_view::npos) {
    const auto per = seconds_in(unit.substr(slash + 1, gap - slash - 1));
    const auto times = seconds_in(unit.substr(gap + 1));
    if (!per || !times) return std::nullopt;
    factor = *times / *per;
    unit = unit.substr(0, slash);
  }
  const Spelling* spelling = spelling_of(unit == "A" ? "Å" : unit);
  return spelling != nullptr && spelling->metres > 0 ? std::optional(factor * spelling->metres)
                                                     : std::nullopt;
}

}  // namespace monorun
