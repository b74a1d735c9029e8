// Perkins and Lane's study (2003): does a population on three sites survive a century, when bad
// years at the sites go together?
//
// Each year an occupied site dies off with probability 0.03, by a Gaussian copula across sites.
// The article leaves recolonisation open. Here, after the die-offs, each surviving site settles
// each empty one with probability 0.25, independently.
#include <array>
#include <cmath>
#include <copula.hpp>
#include <cstdio>

namespace {

constexpr int sites = 3, years = 100, centuries = 100000;
constexpr double die_off = 0.03, recolonisation = 0.25;

bool dies_out(copula::Stream &weather, copula::Stream &luck) {
  std::array<bool, sites> occupied{true, true, true};
  std::array<double, sites> u;
  for (int year = 0; year < years; year++) {
    int survivors = 0;
    weather.step(u);
    for (size_t site = 0; site < sites; site++) {
      occupied[site] = occupied[site] && u[site] >= die_off;
      survivors += occupied[site];
    }
    if (survivors == 0) return true;
    if (survivors == sites) continue;
    const double settled = 1 - std::pow(1 - recolonisation, survivors);
    luck.step(u);
    for (size_t site = 0; site < sites; site++) occupied[site] = occupied[site] || u[site] < settled;
  }
  return false;
}

}  // namespace

int main() {
  std::puts("rho extinct");
  for (const double rho : {-0.3, 0.0, 0.3, 0.6, 0.9, 1.0}) {
    const auto options = copula::Options().set("model", "gaussian").set("rho", rho);
    copula::Stream weather(copula::Model::create(sites, options), 1, 0);
    copula::Stream luck(copula::Model::create(sites, "model=independent"), 1, 1);
    int extinct = 0;
    for (int century = 0; century < centuries; century++) extinct += dies_out(weather, luck);
    std::printf("%.1f %.5f\n", rho, 1.0 * extinct / centuries);
  }
}
