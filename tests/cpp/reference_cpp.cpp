// What reference_c.c does, through the C++ wrapper.
#include <copula.hpp>
#include <cstdio>

int main(int argc, char **argv) try {
  if (argc < 6 || argc > 7) {
    std::fprintf(stderr, "usage: reference_cpp TABLE FIT_OPTIONS SEED STREAM_ID ROWS [STREAM_OPTIONS]\n");
    return 2;
  }
  const auto model = copula::Model::fit(copula::Table::read(argv[1]), argv[2]);
  copula::Stream stream(model, std::stoull(argv[3]), std::stoull(argv[4]), argv[6]);
  const copula::Matrix out = stream.sample(std::stoul(argv[5]));
  for (std::size_t row = 0; row < out.rows(); row++)
    for (std::size_t column = 0; column < out.dim(); column++)
      std::printf("%.17g%c", out(row, column), column + 1 < out.dim() ? ' ' : '\n');
  return 0;
} catch (const std::exception &error) {
  std::fprintf(stderr, "error: %s\n", error.what());
  return 1;
}
