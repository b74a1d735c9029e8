// A single-server queue fed by models of a trace. It shows how far the mean wait is off when a
// dependent trace is modelled as independent, or with too short a memory.
//
//   queue [TRACE]
//
// TRACE has a row for each customer: the time until the next one arrives, and the service time.
// Without it, the program makes up a trace in which long jobs come in runs and in long waves.
#include <algorithm>
#include <array>
#include <cmath>
#include <cstdio>
#include <random>

#include "copula.hpp"

namespace {

constexpr std::uint64_t seed = 1;
constexpr unsigned replications = 10;
constexpr std::size_t customers = 1'000'000, warm_up = 10'000;

// First come, first served, by Lindley's recursion.
class Queue {
 public:
  // Admits a customer and returns the wait before service.
  double admit(double gap, double service) {
    const double wait = backlog_;
    backlog_ = std::max(0.0, wait + service - gap);
    return wait;
  }

 private:
  double backlog_ = 0;
};

// Poisson arrivals at rate 0.7. Service times are exponential with mean 1, and their normal scores
// are the sum of a quick and a slow autoregression. Taken one column at a time, this looks like an
// M/M/1 queue.
copula::Matrix made_up_trace() {
  constexpr double rate = 0.7, slow_share = 0.1;
  std::mt19937_64 random(seed);
  std::exponential_distribution<double> gap(rate);
  std::normal_distribution<double> normal;
  copula::Matrix trace(200'000, 2);
  const auto step = [&](double last, double memory) {
    return memory * last + std::sqrt(1 - memory * memory) * normal(random);
  };
  double quick = normal(random), slow = normal(random), work = 0;
  for (std::size_t row = 0; row < trace.rows(); row++) {
    quick = step(quick, 0.5);
    slow = step(slow, 0.998);
    const double score = std::sqrt(1 - slow_share) * quick + std::sqrt(slow_share) * slow;
    trace(row, 0) = gap(random);
    work += trace(row, 1) = -std::log(std::erfc(score / std::sqrt(2.0)) / 2);
  }
  for (std::size_t row = 0; row < trace.rows(); row++) trace(row, 1) *= static_cast<double>(trace.rows()) / work;
  return trace;
}

// The share of time that the server is busy. Throws unless the trace makes a stable queue.
double load(const copula::Matrix &trace) {
  if (trace.dim() != 2) throw std::runtime_error("a trace has two columns: gap and service time");
  double gaps = 0, work = 0;
  for (std::size_t row = 0; row < trace.rows(); row++) {
    const double gap = trace(row, 0), service = trace(row, 1);
    if (!(gap >= 0 && service >= 0 && std::isfinite(gap + service)))
      throw std::runtime_error("row " + std::to_string(row + 1) + " has a negative, missing or infinite time");
    gaps += gap;
    work += service;
  }
  if (work >= gaps) throw std::runtime_error("the load is 1 or more, so the wait has no steady mean");
  return work / gaps;
}

double replayed_wait(const copula::Matrix &trace) {
  Queue queue;
  double total = 0;
  for (std::size_t row = 0; row < trace.rows(); row++) total += queue.admit(trace(row, 0), trace(row, 1));
  return total / static_cast<double>(trace.rows());
}

double simulated_wait(copula::Stream stream) {
  Queue queue;
  std::array<double, 2> customer;
  double total = 0;
  for (std::size_t i = 0; i < warm_up + customers; i++) {
    stream.step(customer);  // copula_ts_step
    const double wait = queue.admit(customer[0], customer[1]);
    if (i >= warm_up) total += wait;
  }
  return total / customers;
}

void study(const char *label, const char *options, const copula::Matrix &trace, double replayed) {
  const auto model = copula::Model::fit(trace, options);
  if (const std::string warning = model.warning(); !warning.empty())
    std::fprintf(stderr, "warning: %s: %s\n", label, warning.c_str());

  std::array<double, replications> waits;
  double mean = 0, squares = 0;
  for (unsigned id = 0; id < replications; id++) waits[id] = simulated_wait(copula::Stream(model, seed, id));
  for (const double wait : waits) mean += wait / replications;
  for (const double wait : waits) squares += (wait - mean) * (wait - mean);
  std::printf("%-12s %-19s %10.4g %10.2g", label, options, mean, std::sqrt(squares / (replications - 1) / replications));
  if (replayed > 0) std::printf(" %+8.0f%%", 100 * (mean / replayed - 1));
  std::printf("\n");
}

}  // namespace

int main(int argc, char **argv) try {
  if (argc > 2) {
    std::fprintf(stderr, "usage: queue [TRACE]\n");
    return 2;
  }
  const copula::Matrix trace = argc == 2 ? copula::Matrix(copula::Table::read(argv[1])) : made_up_trace();
  std::printf("%zu customers, load %.3f\n\n", trace.rows(), load(trace));

  const double replayed = replayed_wait(trace);
  std::printf("%-12s %-19s %10s %10s %9s\n", "input", "options", "mean wait", "std error", "off by");
  std::printf("%-12s %-19s %10.4g\n", "trace", "-", replayed);
  study("independent", "k=1", trace, replayed);   // each column's distribution, and no more
  study("vectors", "window=1", trace, replayed);  // also how a customer's two times go together
  study("series", "window=2", trace, replayed);   // also how a customer follows the last
  study("auto", "model=auto window=2", trace, replayed);  // whatever memory the trace has
  return 0;
} catch (const std::exception &error) {
  std::fprintf(stderr, "error: %s\n", error.what());
  return 1;
}
