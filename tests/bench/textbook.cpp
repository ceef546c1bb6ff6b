// The baseline: one path of the smooth model, by the loop that anyone would write first.
// Usage: textbook SAMPLES. Prints the seconds taken and the root mean square change of the angle in a sample.
#include <chrono>
#include <cmath>
#include <iostream>
#include <random>
#include <string>
#include <vector>

int main(int argc, char** argv) {
  const std::size_t samples = argc > 1 ? std::stoul(argv[1]) : 800000;
  constexpr int substeps = 250;
  constexpr double h = 5e-4 / substeps;
  constexpr double v = 0.1;
  constexpr double epsilon = 0.02;
  const double R = std::sqrt(5.0);
  const double decay = h / (epsilon * epsilon * R);
  const double kick = R / epsilon * std::sqrt(h);

  const auto start = std::chrono::steady_clock::now();
  std::mt19937_64 engine(1);
  std::normal_distribution<double> normal;
  std::vector<double> xi1(samples + 1);
  std::vector<double> xi2(samples + 1);
  std::vector<double> alpha(samples + 1);
  double x = 0;
  double y = 0;
  double angle = 0;
  double kappa = 0;
  double cos = 1;
  double sin = 0;
  for (std::size_t n = 1; n <= samples; ++n) {
    for (int step = 0; step < substeps; ++step) {
      kappa += -kappa * decay + kick * normal(engine);
      angle += (x * sin - y * cos + kappa * (1 / epsilon)) * h;
      sincos(angle, &sin, &cos);
      x += (cos + v) * h;
      y += sin * h;
    }
    xi1[n] = x;
    xi2[n] = y;
    alpha[n] = angle;
  }
  const std::chrono::duration<double> elapsed = std::chrono::steady_clock::now() - start;

  double squares = 0;
  for (std::size_t n = 0; n < samples; ++n) squares += std::pow(alpha[n + 1] - alpha[n], 2);
  std::cout << elapsed.count() << ' ' << std::sqrt(squares / static_cast<double>(samples)) << ' '
            << xi1.back() << ' ' << xi2.back() << '\n';
}
