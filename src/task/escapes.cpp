#include "task/escapes.hpp"

#include <fmt/format.h>

#include <cctype>

#include "base/text.hpp"

namespace monorun {

std::string escape_markdown(std::string_view text) {
  std::string escaped;
  for (const char c : text)
    (escaped += std::ispunct(static_cast<unsigned char>(c)) != 0 ? "\\" : "") += c == '\n' ? ' ' : c;
  return escaped;
}

// Each sign that LaTeX reads as a command, joins into another, or does not know.
std::string escape_latex(std::string_view text) {
  std::string escaped;
  for (const char c : text) {
    if (std::string_view("$&#%").find(c) != std::string_view::npos) {
      (escaped += '\\') += c;
    } else if (std::string_view(R"(\{}_^~<>|"`[*)").find(c) != std::string_view::npos) {
      escaped += fmt::format(R"(\texttt{{\char{}}})", static_cast<int>(c));
    } else {
      (escaped += c >= 0 && c < ' ' ? ' ' : c) += c == '-' ? "{}" : "";
    }
  }
  static const auto symbols = split(
      "α alpha β beta γ gamma δ delta ε varepsilon ζ zeta η eta θ theta κ kappa λ lambda μ mu ν nu ξ xi π pi "
      "ρ rho σ sigma τ tau φ varphi χ chi ψ psi ω omega Γ Gamma Δ Delta Θ Theta Λ Lambda Σ Sigma Φ Phi Ω "
      "Omega "
      "≤ leq ≥ geq ≈ approx √ surd ∞ infty ⟨ langle ⟩ rangle",
      ' ');
  for (std::size_t i = 0; i < symbols.size() && escaped.size() > 1; i += 2)
    escaped = replace_all(escaped, symbols[i], fmt::format(R"($\{}$)", symbols[i + 1]));
  return escaped;
}

}  // namespace monorun
